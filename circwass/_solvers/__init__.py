"""The search for a global optimum: scan a grid, descend on a summary, finish on all the data."""

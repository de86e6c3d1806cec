"""Optimal transport on the circle: one file for each kind of pair, and the paper's algorithms."""

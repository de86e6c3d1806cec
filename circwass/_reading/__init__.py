"""From a file to a `Sample`: rows of text, then the table's layout, then the cells' values."""

"""A table of text, and what its cells and names look like."""

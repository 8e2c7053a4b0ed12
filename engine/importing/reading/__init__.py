"""From a table to observations, with an account of every row and column."""

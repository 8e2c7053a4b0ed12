"""Reads workbooks. Each format has a module that gives `Sheet`s; `reader` makes a table of one of them."""

"""Charts as data, and the views that draw them."""

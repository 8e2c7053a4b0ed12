"""The history of lots: their table, what they show together, and the engineer's decisions on them."""

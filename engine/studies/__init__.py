"""A plan's curves, beside those of Wald's approximations, the fixed-size test and other rules."""

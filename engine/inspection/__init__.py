"""Applying a plan to data, and the record of doing so."""

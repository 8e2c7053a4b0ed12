"""Estimates after the stop, which allow for the stopping rule."""

"""Estimates after a counting plan has stopped, which allow for the stopping rule."""

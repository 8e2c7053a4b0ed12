"""Stopping regions that are found by evaluating many candidates."""

"""Errors, progress, number formats and small mathematics, which know nothing of plans."""

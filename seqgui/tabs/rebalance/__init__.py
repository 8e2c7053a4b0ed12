"""The last trial: its editable limits, and balancing."""

"""The commands that need no display. Each has `add_arguments` and `execute`."""

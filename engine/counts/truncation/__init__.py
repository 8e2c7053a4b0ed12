"""The last trial of a counting plan: its editable limits, and balancing the risks with them."""

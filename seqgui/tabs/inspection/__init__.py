"""The bench: entering results, and what they come to."""

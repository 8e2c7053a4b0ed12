"""The points that a run can reach, their probabilities, and limits on them."""

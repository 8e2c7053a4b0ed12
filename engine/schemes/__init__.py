"""The plan that a plant has today, the sequential plan that protects as well, and the standard's scheme of plans."""

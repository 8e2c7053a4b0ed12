"""The panels in which a plan is asked for."""

"""The classical approximations and bounds, to set beside the exact figures."""

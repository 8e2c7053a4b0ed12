"""Runs, the plan file that keeps them, and the recovery journal."""

"""All about plans that count: exact evaluation, the last trial, following a run, and estimates."""

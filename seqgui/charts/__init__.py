"""Draws a chart, on screen or for paper."""

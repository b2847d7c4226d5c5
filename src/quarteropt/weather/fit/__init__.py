"""Fit a weather model to records."""

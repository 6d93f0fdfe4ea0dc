"""Closed forms for networks that repeat one cell."""

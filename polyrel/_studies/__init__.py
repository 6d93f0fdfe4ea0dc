"""Parametric studies."""

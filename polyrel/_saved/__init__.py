"""Polynomials and diagrams, saved and opened again."""

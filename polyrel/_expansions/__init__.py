"""The methods that expand a network edge by edge, on dd's Boolean functions."""

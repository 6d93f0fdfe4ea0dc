"""Holding one method to another."""

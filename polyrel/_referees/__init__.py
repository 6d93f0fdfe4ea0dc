"""Answers found without a diagram. Their agreement is evidence only while they share no logic."""

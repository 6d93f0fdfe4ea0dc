"""Answers from a sweep down the levels that keeps only the states that matter."""

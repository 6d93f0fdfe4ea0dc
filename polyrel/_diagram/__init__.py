"""The decision diagram as flat arrays, and what needs only those arrays."""

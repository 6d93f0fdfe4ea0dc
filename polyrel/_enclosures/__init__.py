"""Numbers that are known between two proved bounds."""

"""Being the referee for other engines."""

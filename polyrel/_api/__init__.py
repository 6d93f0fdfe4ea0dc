"""Graph in, exact answer out."""

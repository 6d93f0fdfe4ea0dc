"""From a diagram to a number or a polynomial: one traversal, several rings."""

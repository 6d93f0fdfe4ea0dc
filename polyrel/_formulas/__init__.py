"""The nested form of a diagram, and the code that is written from it."""

"""The order in which edges are decided, which sets the size of the diagram."""

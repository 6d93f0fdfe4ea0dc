"""A deletion and a contraction of a network, between which its reliability lies."""

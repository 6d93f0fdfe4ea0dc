"""Reliability polynomials: arithmetic on raw lists below, one immutable object on top."""

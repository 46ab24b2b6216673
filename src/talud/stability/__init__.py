"""Limit equilibrium of a slope, and the search for its critical plane."""

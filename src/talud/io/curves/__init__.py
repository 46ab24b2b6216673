"""Curves in files: the statistics of a level, and fragility curves."""

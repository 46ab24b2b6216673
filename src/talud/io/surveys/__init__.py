"""Surveyed profiles in files."""

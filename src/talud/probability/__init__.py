"""Distributions and reliability methods. Knows nothing of dikes."""

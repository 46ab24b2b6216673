"""Building a berm against the inner slope."""

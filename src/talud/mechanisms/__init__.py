"""The ways in which a dike fails."""

"""What if: the assessment for each value of a key."""

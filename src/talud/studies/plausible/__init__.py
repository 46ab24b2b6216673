"""What is impossible or unusual in a project."""

"""Finds the assumptions of each kind of verdict, and weighs those that can be heavy."""

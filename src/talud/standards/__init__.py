"""Norms, budgets, safety rules and classes."""

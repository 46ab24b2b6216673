"""Computes the figures of docs/validation.md."""

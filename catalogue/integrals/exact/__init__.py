"""Closed forms, and the arithmetic that they need."""

"""Operators as text: reading what users write, and writing what they can read back."""

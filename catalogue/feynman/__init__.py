"""Feynman graphs: graphs with fields, arrows, stars, masses, vertex labels and legs."""

"""Multigraphs: names, symmetries, structure and reduction to a topology."""

"""Integrals over the Schwinger parameters, as Laurent series in ε."""

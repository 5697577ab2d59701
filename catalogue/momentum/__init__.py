"""The momentum integral I_G0 of a graph: as polynomials, as SymPy expressions, as numbers."""

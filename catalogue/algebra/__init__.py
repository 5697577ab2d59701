"""Users' formulas, such as masses, momenta and numerators: parsed, and never evaluated as code."""

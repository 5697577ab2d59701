"""From a model to its diagrams and its effective Lagrangian."""

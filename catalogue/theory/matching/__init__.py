"""From a theory with heavy fields to the effective theory of its light ones."""

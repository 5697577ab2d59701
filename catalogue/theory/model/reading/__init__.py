"""Model files: their tables, their checks, and the models that are shipped."""

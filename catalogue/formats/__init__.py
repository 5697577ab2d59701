"""Reading graphs from text: one module for each format, and `reader` to choose among them."""

"""A model: its fields, groups and Feynman rules, and the relations between its operators."""

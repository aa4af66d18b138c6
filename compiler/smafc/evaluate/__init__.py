"""A syntax tree to a score."""

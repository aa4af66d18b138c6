"""Text to a syntax tree: the parser, its errors, includes and the formatter."""

"""The syntax of .song files."""

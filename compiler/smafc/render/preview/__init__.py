"""A page that plays and shows a compiled file."""

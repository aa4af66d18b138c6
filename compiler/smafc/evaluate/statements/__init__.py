"""A module for each family of statements."""

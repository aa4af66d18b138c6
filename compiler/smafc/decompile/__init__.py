"""A score to .song text."""

"""A score to a score."""

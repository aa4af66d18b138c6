"""A score to the text that a musician would have written."""

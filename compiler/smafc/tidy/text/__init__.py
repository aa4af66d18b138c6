"""A score on a musical grid to short text, as a musician would write it."""

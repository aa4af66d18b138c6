"""A score, read back from compiled bytes, as sound."""

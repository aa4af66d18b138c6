"""A score to a SMAF file."""

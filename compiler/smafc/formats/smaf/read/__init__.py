"""A SMAF file to a score."""

"""Makes a file smaller: an ordered list of passes, which passes.py holds."""

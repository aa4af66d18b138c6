"""A sheet of written music to .song text."""

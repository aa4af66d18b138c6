"""Steps between a score and the bytes of a target."""

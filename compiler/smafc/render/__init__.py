"""A compiled file, read back, to what people hear and see."""

"""Each file format's tables, reader and writer. No format knows another."""

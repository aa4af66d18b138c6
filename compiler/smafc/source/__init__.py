"""Files, encodings, positions and diagnostics."""

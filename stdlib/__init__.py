"""Names, tables and device limits, as data."""

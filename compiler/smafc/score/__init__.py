"""The IR: plain typed data in exact musical time."""

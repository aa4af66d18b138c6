"""Cutting: a stretch of a song, some of its parts, and fades at its ends."""

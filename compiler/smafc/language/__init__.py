"""From .song text to a score."""

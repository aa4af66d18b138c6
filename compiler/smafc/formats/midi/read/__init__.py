"""A MIDI file to a score."""

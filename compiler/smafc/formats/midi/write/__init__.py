"""A score to a MIDI file."""

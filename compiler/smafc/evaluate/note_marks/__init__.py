"""Articulations, dynamics, ornaments, slurs and grace notes. Only a song with them loads this."""

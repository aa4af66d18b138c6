"""Lyrics to display objects, and where things stand on the screen."""

"""Finds the beat and the bars of a score, and puts its notes on them."""

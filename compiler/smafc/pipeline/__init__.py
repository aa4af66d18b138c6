"""The stages joined up, with the tables of targets and readers."""

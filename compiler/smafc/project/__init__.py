"""Projects: smafc.yaml, and building what is out of date."""

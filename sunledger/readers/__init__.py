"""Logger files to a dataset in canonical names and units."""

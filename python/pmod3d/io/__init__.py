"""Input and output for the files and pipes that users name, and readers for their tables."""

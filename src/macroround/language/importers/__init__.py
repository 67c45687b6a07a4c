"""Models written for other programs, turned into the content of a model file."""

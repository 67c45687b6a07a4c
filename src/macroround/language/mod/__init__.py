"""Dynare's `.mod` language. `reader.read_mod` is the entry point."""

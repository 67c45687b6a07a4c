"""Checks on a databank, generated from its recipe and the model and run by Great Expectations."""

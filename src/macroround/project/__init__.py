"""A project folder: making one, and finding its faults before a run."""

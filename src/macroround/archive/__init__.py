"""Finished rounds: verifying, freezing, comparing, and starting the next one."""

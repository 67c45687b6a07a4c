"""Forecasts from data alone. Nothing here knows of rounds, model files or reports."""

"""A macroeconomic forecast round, from raw statistical releases to the report."""

__version__ = "0.1.0"

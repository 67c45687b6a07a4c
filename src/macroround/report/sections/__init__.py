"""The sections of the report. Each turns one model's results into blocks."""

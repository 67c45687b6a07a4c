"""A round: its configuration, its stages from folder to folder, and its record."""

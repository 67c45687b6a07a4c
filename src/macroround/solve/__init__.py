"""Solving a system: ordering, compilation to an instruction tape, Newton, and many draws at once."""

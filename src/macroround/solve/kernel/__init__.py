"""The compiled part of the solver. It is generic: no model is ever compiled to machine code."""

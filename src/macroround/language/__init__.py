"""The model language: one grammar and one expression tree for every stage."""

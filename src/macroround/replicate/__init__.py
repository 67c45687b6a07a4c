"""A paper's published results, beside what its model gives here."""

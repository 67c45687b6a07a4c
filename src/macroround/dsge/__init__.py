"""Bayesian DSGE models from `.mod` files: solution, likelihood, posterior and analysis. See docs/dsge.md."""

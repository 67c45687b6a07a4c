"""From a model and data to coefficients, tests and a system that is ready to solve."""

"""Tests and statistics of estimated equations. A test that does not apply says why."""

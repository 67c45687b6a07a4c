"""Compiled code that serves every model. A model is data here: arrays of instructions and indexes."""

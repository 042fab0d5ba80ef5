"""Righting levers from the real geometry, and the curves that stability rules are read from."""

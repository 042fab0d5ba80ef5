"""Calm-water resistance, and how hull and propeller act on each other."""

"""Tug sizing: the published cost grid as a model, and the parts of the `size` command."""

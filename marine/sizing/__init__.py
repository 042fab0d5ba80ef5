"""First dimensions, form and weights of a tug, before there are any lines."""

"""The single calculations. Each takes SI values and users' files, and gives a `Calculation` for the command to show."""

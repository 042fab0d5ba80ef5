"""Roll: hull damping, the passive U-tank, and the response to an irregular beam sea."""

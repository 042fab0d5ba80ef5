"""An existing tug with new engines, gears, shafts, propellers and ballast."""

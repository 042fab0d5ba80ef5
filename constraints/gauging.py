"""What must hold of the sensors in a tank."""

from constraints.criterion import Criterion, at_least, at_most, only_where
from marine.arrays import Array


def within_range(pressure: Array, full_scale: Array) -> Criterion:
    return at_most("sensor_pressure", "Pressure at the highest fill is within full scale", "kPa", pressure, full_scale)


def covered(least_cover: Array) -> Criterion:
    meaning = "Fuel over each sensor at the lowest fill; to mend, lower sensor_height or raise lowest_fill"
    return at_least("sensor_cover", meaning, "m", least_cover, 0.0, 1.0)


def apart(sensors: Array, spacing: Array, least: Array) -> list[Criterion]:
    return only_where(
        sensors > 1, [at_least("sensor_spacing", "Room between the sensors' fittings", "m", spacing, least)]
    )

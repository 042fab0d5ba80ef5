"""What must hold of the sensors in a tank."""

from constraints.criterion import Criterion, at_least, at_most, only_where
from marine.arrays import Array


def within_range(pressure: Array, full_scale: Array) -> Criterion:
    return at_most("sensor_pressure", "Pressure at the highest fill is within full scale", "kPa", pressure, full_scale)


def apart(sensors: Array, spacing: Array, least: Array) -> list[Criterion]:
    return only_where(
        sensors > 1, [at_least("sensor_spacing", "Room between the sensors' fittings", "m", spacing, least)]
    )

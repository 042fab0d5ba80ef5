"""A solar supply, by the daily balance of Calderón Cangalaya (2012). Powers are means over the day [W]."""

from dataclasses import dataclass

from marine.arrays import Array
from marine.constants import HOUR

DAY = 24 * HOUR


@dataclass(frozen=True)
class Supply:
    panel_power: Array
    batteries: Array
    battery_capacity: Array
    battery_margin: Array
    voltage: Array
    steady_current: Array
    radio_current: Array
    radio_sleep_current: Array
    radio_duty: Array
    sun_hours: Array
    solar_efficiency: Array

    @property
    def demand(self) -> Array:
        radio = self.radio_duty * self.radio_current + (1 - self.radio_duty) * self.radio_sleep_current
        return self.voltage * (self.steady_current + radio)

    @property
    def harvest(self) -> Array:
        return self.panel_power * self.solar_efficiency * self.sun_hours / DAY

    @property
    def lossless_panel_power(self) -> Array:
        """The panels that would meet the demand if all of their rating reached it."""
        return self.demand * DAY / self.sun_hours

    @property
    def usable_energy(self) -> Array:
        return self.batteries * self.battery_capacity * self.voltage / (1 + self.battery_margin)

    @property
    def autonomy(self) -> Array:
        """How long full batteries last with no sun."""
        return self.usable_energy / self.demand

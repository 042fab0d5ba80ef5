"""The units of files, commands and reports, and what each is in SI."""

from marine.constants import DEGREE, HOUR, KNOT, NAUTICAL_MILE, TONNE, TONNE_FORCE

MONEY = "¤"  # stands for the study's currency

SI_VALUE = {
    **dict.fromkeys(("", "m", "m²", "m³", "s", "m rad", "kg/m³", "× B", "× D", "× L", MONEY), 1.0),
    "% L": 0.01,
    "deg": DEGREE,
    "g/kWh": 1e-3 / (1000 * HOUR),
    "h/t": HOUR / TONNE,
    "kg/h": 1 / HOUR,
    "kg/kW": 1e-3,
    "kg/nmi": 1 / NAUTICAL_MILE,
    "kN": 1000.0,
    "kn": KNOT,
    "kW": 1000.0,
    "kW/m²": 1000.0,
    "nmi": NAUTICAL_MILE,
    "rpm": 1 / 60,
    "t": TONNE,
    "tf": TONNE_FORCE,
    "tf/MW": TONNE_FORCE / 1e6,
    "t/m³": TONNE,
    f"{MONEY}/h": 1 / HOUR,
    f"{MONEY}/kNm": 1e-3,
    f"{MONEY}/kW": 1e-3,
    f"{MONEY}/t": 1 / TONNE,
}


def shown(unit: str, currency: str) -> str:
    """As users write it: pull is in tonnes, like mass."""
    return unit.replace("tf", "t").replace(MONEY, currency)

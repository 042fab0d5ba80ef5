"""The published coefficient tables that ship with the package."""

import csv
from importlib.resources import files


def read_coefficients(package: str, name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(package).joinpath(name).read_text(encoding="utf-8").splitlines()))

"""The built-in models, and the studies that ship with the package."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from studies.model import Model

MODELS = ("tug", "seiner")
_BUNDLED = Path(__file__).parent / "bundled"


@dataclass(frozen=True)
class BundledStudy:
    name: str
    title: str
    model: str
    path: Path


def bundled_studies() -> dict[str, BundledStudy]:
    found = {}
    for path in sorted(_BUNDLED.glob("*.toml")):
        content = tomllib.loads(path.read_text(encoding="utf-8"))
        found[path.stem] = BundledStudy(path.stem, content["title"], content["model"], path)
    return found


def built_in_model(name: str) -> Model:
    from studies.vessels.models import SEINER, TUG

    return {"tug": TUG, "seiner": SEINER}[name].model

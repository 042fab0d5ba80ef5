"""The mooring as Calderón Cangalaya (2012) works it out. It errs on the unsafe side, and is kept only to compare."""

from dataclasses import dataclass

import numpy as np

from marine.arrays import Array
from marine.mooring.tackle import Chain, Sinker

_SINKER_MARGIN = 1.2


@dataclass(frozen=True)
class PublishedMooring:
    tension: Array
    safety_factor: Array
    watch_circle: Array
    sinker_mass: Array


def published_mooring(chain: Chain, sinker: Sinker, load: Array, gravity: float) -> PublishedMooring:
    """Everything is weighed in air, and the chain is taken to leave the sinker level whatever the depth."""
    weight = chain.mass_per_length * gravity
    tension = np.hypot(load, weight * chain.length)
    return PublishedMooring(
        tension=tension,
        safety_factor=chain.breaking_load / tension,
        watch_circle=load / weight * np.arcsinh(chain.length * weight / load),
        sinker_mass=_SINKER_MARGIN * load / (sinker.friction * gravity),
    )

"""Where a first sizing should not be trusted."""

from collections.abc import Iterable, Iterator

import numpy as np

from constraints.first_freeboard import first_freeboard
from constraints.load_line import SHORTEST
from marine.arrays import column
from marine.constants import GRAVITY, KNOT, TONNE, TONNE_FORCE
from marine.errors import told_apart
from marine.sizing import pbbm
from marine.sizing.particulars import Particulars
from marine.sizing.regression import LINES
from marine.validity import Validity, out_of_range
from optimize.calculations.size.methods import ARNALDOS, FLEET, PBBM, Sizing, line_label

# Our estimates, all three.
_SMALL_FLEET = 8
_MUCH_LONGER = 1.15
_HIGHEST_SERVICE_FROUDE = 0.40


def cautions(sizing: Sizing) -> list[str]:
    return [
        *sizing.fleet.warnings,
        *_extrapolation(sizing),
        *_thin_fleet(sizing),
        *_overall_draughts(sizing),
        *_beam(sizing),
        *_older_methods(sizing),
        *(f"{PBBM}: {text}" for text in _left(pbbm.validity(column(sizing.pull), sizing.speed))),
        *(f"{method}: {text}" for method, tug in sizing.tugs.items() for text in _unsound(tug)),
    ]


def _left(ranges: list[Validity]) -> list[str]:
    """Without the flags' names, since the method's stands there."""
    return [text.partition(": ")[2] for text in out_of_range(ranges)]


def _extrapolation(sizing: Sizing) -> Iterator[str]:
    pulls, pull = sizing.regression.lines["length_by_pull"].x / TONNE_FORCE, sizing.pull / TONNE_FORCE
    if not pulls.min() - 1e-9 <= pull <= pulls.max() + 1e-9:
        yield (
            f"{pull:g} t is outside the fleet's pulls, {pulls.min():g} to {pulls.max():g} t, so its lines are "
            "extrapolated. Give a fleet of tugs nearer this size with --fleet."
        )
    if lost := [name for name, value in sizing.result.items() if np.isnan(value)]:
        yield f"The fleet's lines are not positive this far out, so they give no {', '.join(lost)}."
    froude = sizing.speed / np.sqrt(GRAVITY * sizing.result["length"])
    if froude > _HIGHEST_SERVICE_FROUDE:
        yield (
            f"{sizing.speed / KNOT:g} kn is a Froude number of {froude:.2f} at the fleet's length, which a tug hardly "
            "keeps in service. --speed is the service speed; give the top speed as --free-speed."
        )
    speeds = sizing.fleet.speed[np.isfinite(sizing.fleet.speed)]
    if speeds.size and sizing.free_speed > speeds.max() * (1 + 1e-9):
        yield (
            f"{sizing.free_speed / KNOT:g} kn is above the fleet's fastest, {speeds.max() / KNOT:g} kn. The power here "
            "is for the pull alone, and may not give this speed."
        )


def _thin_fleet(sizing: Sizing) -> Iterator[str]:
    lines = sizing.regression.lines
    own = {name: line for name, line in lines.items() if not line.borrowed}
    for names, text in (
        (
            [name for name, line in own.items() if line.x.size < _SMALL_FLEET],
            f"Fewer than {_SMALL_FLEET} tugs stand behind {{}}. In so small a fleet, the scatter is itself uncertain.",
        ),
        (
            [name for name, line in own.items() if not line.fitted],
            "Too few of the tugs differ in size to show a slope for {}, so their mean is used.",
        ),
        (
            [name for name, line in own.items() if line.fitted and line.rests_on_one_tug],
            "One tug alone sets the slope of {}. Add tugs of other sizes.",
        ),
        (
            [name for name, line in own.items() if not LINES[name][1] and line.slope < 0],
            "In this fleet the stronger tugs are the smaller ({}). Check the table, or add more tugs.",
        ),
        (
            [name for name, line in lines.items() if line.borrowed],
            "The fleet has too few powers or moulded draughts for {}, so the bundled fleet's line is used there.",
        ),
    ):
        if names:
            yield text.format(_labels(names))


def _labels(names: Iterable[str]) -> str:
    labels = [line_label(name) for name in names]
    return "each line" if len(labels) == len(LINES) else ", ".join(labels)


def _overall_draughts(sizing: Sizing) -> Iterator[str]:
    fleet = sizing.fleet
    if fleet.overall.any():
        both = sizing.draught_as_listed, sizing.result["draught"]
        yield (
            f"The draught of {fleet.named(fleet.overall)} is over {fleet.moulded_up_to:g} of the depth. It is taken as "
            "an overall draught, with thrusters and skeg, and left out."
            + f" Counted in, the draught would be {both[0]:.2f} m, not {both[1]:.2f} m." * bool(np.isfinite(both).all())
            + " If these are moulded draughts, raise --max-draught-depth."
        )
    if (awash := fleet.size.draught >= fleet.size.depth).any():
        yield f"The draught of {fleet.named(awash)} reaches the deck, so it is an overall one, but it is counted in."


def _beam(sizing: Sizing) -> Iterator[str]:
    """The chain of ratios flattens the beam's rise with pull, and a strong tug that is too narrow capsizes."""
    line, beam = sizing.regression.lines["beam_by_pull"], sizing.result["beam"]
    direct = line(sizing.pull).item()
    if direct > 0 and abs(direct - beam) > max(line.scatter, 0.02 * beam):
        yield (
            f"The fleet's ratios give a beam of {beam:.2f} m, but its beams plotted on pull give {direct:.2f} m, with "
            f"a scatter of {line.scatter:.2f} m."
            + " The first may be too narrow for stability under tow."
            * (direct > beam)
        )


def _older_methods(sizing: Sizing) -> Iterator[str]:
    length = sizing.result["length"]
    older = {method: sizing.tugs[method].size.length.item() for method in (PBBM, ARNALDOS)}
    longer = [
        f"{method} gives {value:.1f} m ({value / length - 1:.0%} more)"
        for method, value in older.items()
        if value > _MUCH_LONGER * length
    ]
    if longer:
        yield (
            f"The {FLEET} gives a length of {length:.1f} m; {' and '.join(longer)}. The older methods give lengths far "
            "above those of modern compact tugs: use them for comparison only."
        )


def _unsound(tug: Particulars) -> Iterator[str]:
    if tug.is_impossible.item():
        yield "no hull is as full as Katsoulis's formula asks at this speed, so form and displacement are not given."
        return
    yield from _left(tug.validity)
    if tug.deadweight.item() <= 0:
        yield (
            f"the lightship, {tug.lightship.item() / TONNE:.0f} t, is no less than the displacement, "
            f"{tug.displacement.item() / TONNE:.0f} t: it would float deeper, even with no fuel."
        )
    freeboard, required = tug.freeboard.item(), first_freeboard(tug).with_standard_sheer.item()
    if freeboard <= 0:
        yield "the draught is no less than the depth, so the deck would be under water."
    elif freeboard < required:
        has, needs = told_apart(freeboard, required, 2)
        yield f"the freeboard, {has} m, is below the load line's {needs} m, even with standard sheer."
    elif freeboard > 0 and np.isnan(required) and tug.size.length.item() >= SHORTEST:
        yield "the load line is worked out only up to a length of 60 m."

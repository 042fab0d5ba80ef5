"""Frequency and damping from the record of a free decay.

The record is cut from just after the release to where the motion is lost in the noise. Three laws are fitted to it,
each on a drifting zero: linear damping; linear and quadratic damping, with restoring that may stiffen or soften; and
two linear modes, as of a ship with its tank. The simplest is kept that the readings do not refute.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from marine.arrays import Array, Real
from marine.errors import InputError, counted
from marine.roll.decay_fit import Fit, Window
from marine.roll.record import Record, Swing

LEAST_READINGS = 16
_READINGS_A_CYCLE = 40  # more are averaged
_MOST_CYCLES = 120
_FADED = 5.0  # e-foldings, after which a decay has nothing more to tell
_EVIDENCE, _EVIDENCE_OF_A_MODE = 12.0, 30.0  # χ² for one parameter more, and for four
_DECREMENT_CYCLES = 5
_GOOD, _WORST = 0.05, 0.25  # misfits
_CYCLE = 2 * math.pi


@dataclass(frozen=True)
class Mode:
    """The errors are standard errors."""

    frequency: float  # undamped
    damping_ratio: float
    frequency_error: float
    damping_ratio_error: float

    @property
    def damped_period(self) -> float:
        return _CYCLE / (self.frequency * math.sqrt(1 - self.damping_ratio**2))

    @property
    def log_decrement(self) -> float:
        return _CYCLE * self.damping_ratio / math.sqrt(1 - self.damping_ratio**2)


@dataclass(frozen=True)
class Decay:
    """x'' + linear x' + quadratic x' |x'| + ω² x = 0, in the unit of the readings."""

    mode: Mode  # the stronger, if there are two
    fitted: Record  # the readings that were used
    motion: Array  # the fit at their times, about the zero
    zero: Array
    amplitude: float  # at which the mode's damping ratio holds
    linear: float
    linear_error: float
    quadratic: float = 0.0
    quadratic_error: float = math.nan
    frequency_shift: float = 0.0  # share by which the first swing is quicker than a small one
    coupled: tuple[Mode, ...] = ()  # lower and upper
    disturbance: float = math.nan  # frequency of a motion that is no part of the decay
    cut_short: bool = False  # it was stopped, or heeled again, before it had died away
    other_motion: bool = False  # the record has large swings outside this decay

    @property
    def residual(self) -> Array:
        return self.fitted.value - self.zero - self.motion

    @property
    def misfit(self) -> float:
        """What neither the fit nor white noise explains, over the RMS of the motion."""
        residual = self.residual
        variance = float(np.mean(residual**2))
        white = float(np.mean(np.diff(residual) ** 2)) / 2
        white = min(white, 2 * self.fitted.noise**2 + (0.02 * float(np.ptp(self.motion))) ** 2)
        unexplained = variance - white * (1 + 2 / math.sqrt(residual.size))
        return math.sqrt(max(unexplained, 0.0) / (float(np.mean(self.motion**2)) + 1e-300))

    @property
    def cycles(self) -> float:
        return float(np.ptp(self.fitted.time)) / self.mode.damped_period


def ratio_from_decrement(decrement: Real) -> Real:
    """ξ = δ / √(4π² + δ²), with δ over a whole cycle."""
    return decrement / np.hypot(_CYCLE, decrement)


def analyse_decay(record: Record) -> Decay:
    """The error for a record that is no decay leaves the place for the caller to add."""
    if record.time.size < LEAST_READINGS:
        raise InputError(
            f"it has {counted(record.time.size, 'reading')} at different times. Give at least {LEAST_READINGS}."
        )
    if not (swings := record.swings):
        raise _no_decay("no swing stands clear of the noise")
    found: list[Decay] = []
    faults = []
    for first in _releases(swings):
        for end in dict.fromkeys((math.inf, _restart(swings[first:]), _halt(swings[first:]))):
            try:
                decay = _checked(_fit(record, swings[first], end), swings, first)
            except InputError as fault:
                faults.append(fault)
                continue
            if decay.misfit <= _GOOD:
                return decay
            found.append(decay)
    if not found:
        raise faults[0]
    least = min(decay.misfit for decay in found)
    return next(decay for decay in found if decay.misfit <= 1.5 * least)


def _no_decay(reason: str) -> InputError:
    return InputError(
        f"this is not a free decay: {reason}. Heel the ship in calm water, let go, and record until it is nearly still."
    )


def _releases(swings: list[Swing]) -> list[int]:
    """The likeliest first. The largest swing may be the heeling itself, or a long drift."""
    sizes = np.array([swing.size for swing in swings])
    large = sizes >= 0.25 * sizes.max()
    largest = int(np.argmax(sizes))
    briskest = int(np.argmax(large * sizes**2 * np.array([swing.frequency for swing in swings])))
    likely = dict.fromkeys((largest, largest + 1, briskest, briskest + 1))
    return [index for index in likely if index < len(swings) and large[index]]


def _restart(swings: list[Swing]) -> float:
    """When the ship is heeled again, if it is."""
    for index in range(2, len(swings)):
        before = max(swing.size for swing in swings[max(index - 4, 1) : max(index - 1, 2)])
        if swings[index].size > max(1.8 * before, 0.25 * swings[0].size):
            heeling = swings[index - 1] if swings[index - 1].size > 1.1 * before else swings[index]
            return heeling.under_way - 1.5 / min(heeling.frequency, swings[0].frequency)
    return math.inf


def _halt(swings: list[Swing]) -> float:
    """When the ship is caught and held, or friction stops it, if that happens."""
    for index in range(4, len(swings)):
        following = max((swing.size for swing in swings[index + 1 : index + 4]), default=0.0)
        if following < 0.3 * swings[index - 1].size and swings[index - 1].size > 0.1 * swings[0].size:
            return swings[index - 1].begins
    return math.inf


@dataclass(frozen=True)
class _Scales:
    """Between a record and the windows that are fitted."""

    record: Record
    start: float
    end: float
    frequency: float
    size: float

    def part(self, reach: float) -> Record:
        end = min(self.start + reach / self.frequency, self.end)
        part = self.record.part(self.start, end, _CYCLE / (_READINGS_A_CYCLE * self.frequency))
        if part.time.size < LEAST_READINGS - 4:
            raise _no_decay("too few readings follow its largest swing, so it grows, jumps or ends too soon")
        return part

    def window(self, reach: float) -> Window:
        part = self.part(reach)
        return Window((part.time - part.time[0]) * self.frequency, (part.value - part.value.mean()) / self.size)

    def mode(self, fit: Fit, index: int) -> Mode:
        frequency, ratio = fit.parameters[2 * index : 2 * index + 2].tolist()
        return Mode(frequency * self.frequency, ratio, fit.error(2 * index) * self.frequency, fit.error(2 * index + 1))


def _reach(modes: Array) -> float:
    """Until the slowest has faded, and two cycles more to show the zero."""
    rate = max(float(np.min(modes[::2] * modes[1::2])), 1e-9)
    return min(_FADED / rate + 2 * _CYCLE, _MOST_CYCLES * _CYCLE)


def _fit(record: Record, release: Swing, end: float) -> Decay:
    scales = _Scales(record, release.under_way, end, release.frequency, release.size / 2)
    opening = scales.window(6 * _CYCLE)
    frequency, ratio = opening.fit_modes(opening.best_mode(opening.value)).parameters
    scales = replace(scales, frequency=frequency * scales.frequency)

    # The window grows by steps, so that no fit starts a cycle out of phase at its far end.
    start, reach = np.array([1.0, ratio]), 3 * _CYCLE
    for _ in range(4):
        reach, last = max(min(_reach(start), 3 * reach), reach), reach
        window = scales.window(reach)
        start = (linear := window.fit_modes(start)).parameters
        if reach < 1.2 * last or reach > 1.5 * window.time[-1]:
            break

    quadratic = window.fit_nonlinear(np.array([*start, *window.first_state(linear), 0.01]))
    curved = window.fit_nonlinear(np.append(quadratic.parameters, 0.0))
    single = quadratic if quadratic.evidence_over(linear) > _EVIDENCE else linear
    if curved.evidence_over(quadratic) > _EVIDENCE and curved.evidence_over(single) > _EVIDENCE:
        single = curved

    if single.dependence > 1.1 or single.variance > 1.5 * (scales.part(reach).noise / scales.size) ** 2:
        starts = [np.append(start, window.best_mode(linear.residual))]
        starts += [np.array([1 - split, 0.06, 1 + split, 0.06]) for split in (0.06, 0.2)]
        pair = min(map(window.fit_modes, starts), key=lambda fit: fit.variance)
        if pair.evidence_over(single) > _EVIDENCE_OF_A_MODE and (decay := _of_pair(scales, reach, pair, single)):
            return decay
    return _of_single(scales, reach, single, quadratic)


def _described(scales: _Scales, reach: float, fit: Fit, mode: Mode) -> Decay:
    part, motion = scales.part(reach), fit.motion * scales.size
    zero = part.value - motion - fit.residual * scales.size
    linear = 2 * mode.damping_ratio * mode.frequency
    error = 2 * math.hypot(mode.damping_ratio_error * mode.frequency, mode.frequency_error * mode.damping_ratio)
    cut_short = scales.end < scales.start + reach / scales.frequency
    return Decay(mode, part, motion, zero, float(np.abs(motion).max()), linear, error, cut_short=cut_short)


def _of_single(scales: _Scales, reach: float, fit: Fit, quadratic: Fit) -> Decay:
    mode = scales.mode(fit, 0)
    decay = _described(scales, reach, fit, mode)
    # The mean of the envelope over some cycles is the amplitude that their logarithmic decrement belongs to.
    frequency, ratio, position, speed, factor, stiffening = (
        (*fit.parameters, 0.0)[:6]
        if fit.parameters.size > 2
        else (*fit.parameters, *scales.window(reach).first_state(fit), 0.0, 0.0)
    )
    first, growth = math.hypot(position, speed / frequency), 4 / (3 * math.pi) * factor
    phase = np.linspace(1e-6, _CYCLE * min(_DECREMENT_CYCLES, decay.cycles), 400)
    rate = max(ratio, 1e-9)
    envelope = first * np.exp(-rate * phase) / (1 - growth * first * np.expm1(-rate * phase) / rate)
    amplitude = float(np.mean(envelope[envelope >= 0.1 * envelope[0]]))
    if fit.parameters.size == 2:
        return replace(decay, amplitude=amplitude * scales.size, quadratic_error=quadratic.error(4) / scales.size)
    gradient = np.array([0, 1, 0, 0, 4 / (3 * math.pi) * amplitude, 0])[: fit.parameters.size]
    error = math.sqrt(max(gradient @ fit.covariance @ gradient, 0.0))
    return replace(
        decay,
        mode=replace(mode, damping_ratio=min(ratio + growth * amplitude, 0.99), damping_ratio_error=error),
        amplitude=amplitude * scales.size,
        quadratic=factor / scales.size,
        quadratic_error=fit.error(4) / scales.size,
        frequency_shift=3 / 8 * stiffening * first**2,
    )


def _of_pair(scales: _Scales, reach: float, pair: Fit, single: Fit) -> Decay | None:
    """None if the second mode only patches the first, as it does where damping follows some other law."""
    decisive = pair.dependence < 1.5 or single.variance > 30 * pair.variance
    if _reach(pair.parameters) > 1.3 * reach:
        reach = min(_reach(pair.parameters), 3 * reach)
        pair = scales.window(reach).fit_modes(pair.parameters)
    energy = np.sum(pair.parts**2, axis=1)
    strong, weak = (scales.mode(pair, int(index)) for index in np.argsort(-energy))
    lower, upper = sorted((strong, weak), key=lambda mode: mode.frequency)
    apart = upper.frequency - lower.frequency
    duration = float(np.ptp(scales.part(reach).time))
    unsure = 3 * math.hypot(lower.frequency_error, upper.frequency_error)
    if apart < max((0.03 if decisive else 0.12) * upper.frequency, unsure, 0.8 * _CYCLE / duration):
        return None
    if energy.min() < 0.003 * energy.max() or energy.sum() > 6 * np.sum(pair.motion**2):
        return None
    dying = [mode for mode in (strong, weak) if _dies_away(mode, duration, 0.3)]
    if len(dying) == 2 and upper.frequency < 3 * lower.frequency and strong.damping_ratio < 0.6:
        return replace(_described(scales, reach, pair, strong), coupled=(lower, upper))
    main = dying[0] if dying else strong
    index = int(main == scales.mode(pair, 1))
    if np.abs(pair.parts[1 - index]).max() > 0.35 * np.abs(pair.parts[index]).max():
        return None
    decay = _described(scales, reach, replace(pair, parts=pair.parts[index : index + 1]), main)
    return replace(decay, disturbance=scales.mode(pair, 1 - index).frequency)


def _dies_away(mode: Mode, duration: float, least: float) -> bool:
    return mode.damping_ratio > max(3 * mode.damping_ratio_error, least / (mode.frequency * duration))


def _checked(decay: Decay, swings: list[Swing], first: int) -> Decay:
    mode, time, size = decay.mode, decay.fitted.time, swings[first].size
    if mode.damping_ratio > 0.78 or np.ptp(decay.motion) < 0.4 * size:
        raise _no_decay("it settles without swinging back")
    if decay.cycles < ((10 if decay.coupled else 2.5) if decay.cut_short else 1.5):
        raise _no_decay("too little of the record follows its largest swing")
    if (each := time.size / decay.cycles) < 3.5:
        raise InputError(f"it has only {each:.1f} readings a cycle, too few to tell the frequency. Record 8 or more.")
    # Few swings can be fitted to almost anything, so they must fit better.
    brief = decay.cycles < 4 or mode.damping_ratio > 0.13
    if decay.misfit > (0.5 if brief else 1.0) * _WORST or (decay.cut_short and decay.misfit > 2 * _GOOD):
        raise _no_decay(f"the best decaying swing misses it by {decay.misfit:.0%} of the motion")
    if not _dies_away(mode, float(np.ptp(time)), 0.05):
        raise _no_decay("its swings do not die away")
    if mode.frequency_error > 0.1 * mode.frequency:
        raise _no_decay("it shows no clear frequency")
    # In a sea, one group of waves looks like a decay until the next arrives.
    outside = [swing for swing in swings if not swings[first].begins <= swing.begins <= time[-1]]
    other_motion = sum(swing.size > 0.25 * size for swing in outside) > 3
    left = np.ptp((decay.fitted.value - decay.zero)[time > time[-1] - 1.5 * mode.damped_period]) / size
    if other_motion and (decay.cycles < 4 or left > (0.3 if decay.cycles < 8 else 0.7) or decay.misfit > 2 * _GOOD):
        raise _no_decay("it swings on and on, as in waves, and no stretch of it dies away")
    return replace(decay, other_motion=other_motion)

"""Tells a meter that is dead from a field that stands. Inputs are regular series of 10-minute means."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.grid import PER_HOUR

PROOF_HOURS = 2
# A day with this much strong sun and under half an hour of operation shows a field that stands.
STRONG_SUN_W_M2, STANDING_HOURS = 500.0, 3
SUN_W_M2, USUAL_HOURS = 300.0, 1
# A field in operation warms its fluid, and its outlet does not stay at room temperature all day.
LEAST_RISE_K, LEAST_SWING_K = 3.0, 10.0
# Liquid in a working field is cooler than this, unless the field is known to run hotter.
HOT = 110.0
# How far operation may be from the usual: inlet and hottest outlet in K, and the rise as a factor.
INLET_K, OUTLET_K, RISE_FACTORS = 15.0, 15.0, (0.3, 2.5)
LEVEL_RISE_FACTOR = 0.6  # of the usual rise, where the outlet hardly moves
STIRRED_K = 1.0
# Flow moves the inlet by this much in an interval, and the outlet does not move in step. Resting pipes are slower.
FLUSH_K = 5.0
# Where more than this share of the days of operation had such a leap, a day without one proves nothing.
MOSTLY = 0.5
# Standing pipes only cool, so a thermometer that gains this much has fresh fluid. A day of flow has so many gains.
FRESH_K, FRESH_INTERVALS = 0.2, 6
# A pump may start at dawn, and run through a winter's day in this much light.
DAWN_W_M2, WEAK_SUN_W_M2 = 20.0, 100.0
# A glazed collector without flow is at least this far above the air.
STAGNATION_K_PER_W_M2 = 0.1
# Where nothing says whether the field ran, a day with this much sun speaks against the meter.
SUNNY_KWH_M2 = 4.0
# A day of operation adds 1 to the score, or less if its proof is weak, and a day of standing takes 1.
WEAK, MOST_SCORE = 0.5, 3


@dataclass(frozen=True)
class Witnesses:
    """What else is known of a field. `signal` is the pump's, and 1, 0 or NaN.

    `gaining` is where another meter shows heat, and `resting` where one shows no flow. `bright` is strong sun,
    or a high one where `light` is unknown. `calm` is where no flow that the meter shows can move the thermometers.
    """

    inlet: Floats
    outlet: Floats
    air: Floats
    light: Floats
    bright: Mask
    signal: Floats
    gaining: Mask
    resting: Mask
    calm: Mask

    @property
    def may_run(self) -> Mask:
        lit = self.bright | (self.light >= WEAK_SUN_W_M2)
        return lit & (self.outlet - self.inlet >= LEAST_RISE_K) & ~self.resting & ~(self.signal == 0)

    @property
    def warms(self) -> Mask:
        return self.may_run & self.calm & (np.diff(self.outlet, prepend=np.nan) >= FRESH_K)

    def __getitem__(self, rows: slice | Mask) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Belief:
    """From 1 up, `score` says that the meter is dead. The rest is how the field ran when last seen, if it was.

    `leaping` is the share of those days on which the inlet leapt by itself.
    """

    score: float = 0.0
    inlet: float = np.nan
    rise: float = np.nan
    hottest: float = np.nan
    leaping: float = 0.0

    @property
    def dead(self) -> bool:
        return self.score >= 1

    def moved(self, weight: float) -> "Belief":
        return replace(self, score=float(np.clip(self.score + weight, -MOST_SCORE, MOST_SCORE)))

    def having_seen(self, running: Witnesses) -> "Belief":
        rise = running.outlet - running.inlet
        sunny = (running.bright | (running.light >= SUN_W_M2)) & (rise > 0)
        if sunny.sum() < USUAL_HOURS * PER_HOUR:
            return self
        hottest = np.fmax(running.outlet[sunny].max(), self.hottest)
        inlet, usual = (float(np.median(values[sunny])) for values in (running.inlet, rise))
        return replace(self, inlet=inlet, rise=usual, hottest=float(hottest))


def next_day(belief: Belief, day: Witnesses, whole_days: bool, just_ran: bool) -> tuple[Belief, str | None]:
    """Judge the part of a day in which the meter showed nothing.

    Returns the new belief, and the witness of operation, or "standing", or None if the day cannot tell.
    The thermometers have two signs. One is that they read what they did while the field was known to run:
    stagnation is hotter, and pipes at rest are level. The other is a flush. Both are proof, if fresh fluid keeps
    coming. One is half a proof, if the meter is still for `whole_days`; but not a flush while the field `just_ran`,
    since boiling can cause one too.
    """
    rise, pumped = day.outlet - day.inlet, day.signal > 0
    liquid = np.fmax(HOT, belief.hottest + OUTLET_K)
    leaps = leaps_by_itself(day)
    flushed = day.may_run & (day.outlet - np.fmin.accumulate(day.outlet) >= LEAST_SWING_K)
    flushed &= (day.outlet <= liquid) & leaps
    flows = flushed.sum() >= PROOF_HOURS * PER_HOUR
    hotter = day.outlet > belief.hottest + OUTLET_K
    hot = np.where(pumped | flows, day.outlet > liquid, hotter)
    warmed = day.bright & (rise >= LEAST_RISE_K) & ~hot & ~day.resting & (not _cools_down(day.inlet))
    if not np.fmax.reduce(day.outlet) - np.fmin.reduce(day.outlet) >= LEAST_SWING_K:
        warmed &= rise > LEVEL_RISE_FACTOR * belief.rise
    usual = (rise > RISE_FACTORS[0] * belief.rise) & (rise < RISE_FACTORS[1] * belief.rise)
    usual &= np.abs(day.inlet - belief.inlet) <= INLET_K
    if just_ran and not belief.dead and np.isfinite(belief.rise):
        flushed &= usual
    driven = warmed & pumped & ~(day.inlet < belief.inlet - INLET_K)
    overheated = (hot & ~(day.signal == 0)).sum() >= PER_HOUR
    witnesses: list[tuple[str, float, Mask]] = [("meter", 2 * MOST_SCORE, day.gaining)]
    if not overheated:
        witnesses += [
            ("pump", 1, driven & (day.outlet - day.air < STAGNATION_K_PER_W_M2 * day.light)),
            ("pump", WEAK, driven),
            ("temperatures", 1, flushed & usual & ~hotter & (day.warms.sum() >= FRESH_INTERVALS)),
            ("temperatures", WEAK, (warmed & usual & np.isnan(day.signal) | flushed) & whole_days),
        ]
    running = np.any([shown for *_, shown in witnesses], axis=0)
    for name, weight, shown in witnesses:
        if shown.sum() >= PROOF_HOURS * PER_HOUR:
            if name == "temperatures" and belief.leaping > MOSTLY and not (leaps or belief.dead):
                return belief, None
            belief = belief.moved(weight)
            return (belief.having_seen(day[running]), name) if belief.dead else (belief, None)
    blind = np.isnan(day.outlet) & ~day.resting & ~(day.signal == 0)
    if np.nansum(day.light[blind]) / PER_HOUR / 1000 >= SUNNY_KWH_M2:
        belief = belief.moved(WEAK)
        return belief, "sun" if belief.dead else None
    sunny = (day.light >= STRONG_SUN_W_M2) & ~blind
    if overheated or (
        sunny.sum() >= STANDING_HOURS * PER_HOUR and running.sum() < PER_HOUR / 2 and not flows
    ):
        return belief.moved(-1), "standing"
    return belief, None


def leaps_by_itself(day: Witnesses) -> bool:
    """Whether the inlet leaps by itself in daylight, as it does when a pump flushes the pipes.

    In standing fluid it moves slowly, or follows the outlet and the air, at once or with a lag.
    """
    inlet, outlet = np.diff(day.inlet), np.diff(day.outlet)
    rows = (day.calm & (day.bright | (day.light >= DAWN_W_M2)))[1:] & (np.abs(inlet) + np.abs(outlet) > 0)
    if not (large := np.abs(inlet[rows]) >= FLUSH_K).any():
        return False
    pulls = (outlet, (day.outlet - day.inlet)[:-1], np.nan_to_num(day.air - day.inlet)[:-1])
    causes = np.array(pulls).T[rows]
    passive = causes @ np.linalg.lstsq(causes, inlet[rows])[0]
    return bool((large & (np.abs(inlet[rows] - passive) >= FLUSH_K)).any())


def _cools_down(inlet: Floats) -> bool:
    """An inlet that only ever falls gets no fluid, even if heat creeps from the collectors to the outlet."""
    known = inlet[np.isfinite(inlet)]
    return len(known) > 0 and known[0] - known[-1] > STIRRED_K > (known - np.minimum.accumulate(known)).max()

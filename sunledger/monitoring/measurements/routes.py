"""Days whose heat comes by another route than usual, as from the flow while a heat meter is out.

Another logger step is another route too. Two differ by some percent, which is no change of the field.
"""

from datetime import date
from typing import NamedTuple

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask, ratio
from sunledger.analytics.numerics.days import Days
from sunledger.catalog.variables.derived import HEAT_SOURCES
from sunledger.monitoring.block import ArrayBlock
from sunledger.results.daily import DailyTable

# A route that gives the heat on so many days in a row is the usual one.
USUAL_DAYS = 45
# Shorter steps give the heat of 10-minute means to within a percent.
LONG_STEP_SECONDS = 1200


class Routes(NamedTuple):
    """The dates on which the usual route `changed`, and the days that are `odd` in not having it."""

    changed: list[date]
    odd: Mask


def second_route_share(each: ArrayBlock, days: Days) -> Floats | None:
    """Of each day's gains; None for an array with no meter of heat."""
    if not (first := next((name for name in HEAT_SOURCES if name in each.array.sensors), None)):
        return None
    gain = np.fmax(each.data["heat"], 0)
    return ratio(days.count(gain * (each.data["heat_source"] != HEAT_SOURCES.index(first))), days.count(gain))


def routes(daily: DailyTable) -> Routes:
    share, step = (
        daily["second_route_share"],
        np.fmax(daily["loop_step_seconds"], daily["light_step_seconds"]),
    )
    gained = np.isfinite(share) if daily.has("second_route_share") else daily["operating_hours"] > 0
    at, odd = np.flatnonzero(gained), np.zeros(len(share), bool)
    route = ((share > 1 / 2) + np.where(step >= LONG_STEP_SECONDS, step, 0))[at]
    if not route.any():
        return Routes([], odd)
    firsts = np.r_[0, np.flatnonzero(np.diff(route)) + 1]
    lengths = np.diff(firsts, append=len(at))
    firsts = firsts[lengths >= min(USUAL_DAYS, lengths.max())]
    usual = route[firsts][np.maximum(np.searchsorted(firsts, np.arange(len(at)), "right") - 1, 0)]
    changed = np.diff(usual) != 0
    # Either day beside a change may have had both routes.
    odd[at] = (route != usual) | np.r_[changed, False] | np.r_[False, changed]
    return Routes(daily.dates[at[1:][changed]].tolist(), odd)

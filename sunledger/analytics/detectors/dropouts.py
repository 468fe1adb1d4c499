"""Tells a flow meter that drops to 0 now and then from a pump that pauses. Inputs are 10-minute means.

A field whose flow stops in the sun heats up, and sends that heat past the outlet when the flow returns.
"""

import numpy as np

from sunledger.analytics.detectors.meters import FRESH_K, STRONG_SUN_W_M2, Witnesses
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.numerics.runs import count_within, cover, nearby_sum, runs

LONGEST_HOURS = 4
# In intervals: the flow before a pause that shows how the field ran, the flow after it that brings the stored
# heat out, and how long a standing field goes on storing all that it gains.
BEFORE, AFTER, STORING = 2, 2, 4
# More than most collectors with their fluid have, in J/(m² K).
CAPACITY = 10_000.0
# A pause can tell if it should warm the outlet by so many K. It leaves no trace if under this share of that comes.
TELLING_K, TRACE_SHARE = 15.0, 1 / 3
# Another meter may lag by an interval, so it must show heat in so many.
METERED = 2
# From so many days before to so many after, this many pauses must be false, and this share of those that can tell.
DAYS_BACK, DAYS_ON, PROOFS, MAJORITY = 6, 2, 2, 0.7


def dropouts(pump_on: Floats, still: Mask, rate: Floats, seen: Witnesses, days: Days) -> Mask:
    """Where the meter is `still` though fluid moves. `rate` is ṁ cp in W/(m² K).

    Once the meter is shown to drop out, no short pause of the days around a false one is believed.
    """
    starts, stops = runs(pump_on < 1)
    kept = (starts >= BEFORE) & (stops <= len(still) - AFTER) & (stops - starts <= LONGEST_HOURS * PER_HOUR)
    starts, stops = starts[kept], stops[kept]
    whole, metered = count_within(still, starts, stops), count_within(still & seen.gaining, starts, stops)
    kept = (whole > 0) & (count_within(seen.signal == 0, starts, stops) == 0)
    kept &= (pump_on[starts - 1] >= 1) & (pump_on[stops] >= 1)
    starts, stops, false = starts[kept], stops[kept], ((metered == whole) & (whole >= METERED))[kept]
    true = np.zeros(len(starts), bool)
    for at in np.flatnonzero(~false & (count_within(seen.bright, starts, stops) > 0)):
        false[at], true[at] = _verdict(pump_on, rate, seen, int(starts[at]), int(stops[at]))
    own, refuted = (
        np.bincount(days.index[starts], each, len(days.dates)).astype(float) for each in (false, true)
    )
    proofs, against = (nearby_sum(each, DAYS_BACK, DAYS_ON) for each in (own, refuted))
    proven = (proofs >= PROOFS) & (proofs >= MAJORITY * (proofs + against))
    doubted = cover(len(still), starts, stops) | (still & (seen.gaining | (seen.signal > 0)))
    return doubted & days.spread(proven & (nearby_sum(own, DAYS_ON, DAYS_ON) > 0))


def _verdict(pump_on: Floats, rate: Floats, seen: Witnesses, start: int, stop: int) -> tuple[bool, bool]:
    """Whether the thermometers show the pause to be false, and whether they show it to be true."""
    before, during, last = slice(start - BEFORE, start), slice(start, stop), start - 1
    rise, light = seen.outlet[before] - seen.inlet[before], seen.light[before]
    if not ((pump_on[before] >= 1).all() and light.min() >= STRONG_SUN_W_M2 / 2):
        return False, False
    efficiency = (rise * rate[before]).sum() / light.sum()
    stored = efficiency * (seen.light[during] * (1 - pump_on[during]))[-STORING:].sum() * INTERVAL_SECONDS
    due = stored / (CAPACITY + rate[last] * INTERVAL_SECONDS)
    change = seen.outlet[start : stop + AFTER] - seen.outlet[last]
    if not due >= TELLING_K or np.isnan(change).any():
        return False, False
    resting = pump_on[during] == 0
    fresh = any((np.diff(pipe[during][resting]) >= FRESH_K).any() for pipe in (seen.inlet, seen.outlet))
    by_clearing = max(rise[-1], 0) * max(seen.light[start : stop + AFTER].max() / light[-1] - 1, 0)
    traceless = np.abs(change).max() < TRACE_SHARE * due
    return bool(fresh and traceless), bool(change.max() - by_clearing > (1 - TRACE_SHARE) * due)

"""A heat meter that shows gains at night. Inputs are daily sums in kWh/m²."""

import numpy as np

from sunledger.analytics.detectors.thermometers import DAYS_BACK
from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.analytics.numerics.runs import nearby, nearby_sum

# So many nights in a week, each with this much, prove it.
NIGHTS, NIGHT_KWH_M2 = 3, 0.1
# A day with this much heat refutes it, if less than this share of that comes in its own dark and the next day's.
TELLING_KWH_M2, SOUND_SHARE = 0.5, 0.05


def gains_by_night(dark: Floats, whole: Floats, first: int, held: float) -> Floats:
    """For each day, the usual gain in the `dark`, from its proof until a day refutes it; else NaN.

    `held` is what was known before the day at position `first`. Dull weeks, which give nothing to store, do not end it.
    """
    shown = dark >= NIGHT_KWH_M2
    nights = nearby(shown, DAYS_BACK, 1).astype(float)
    usual = ratio(nearby_sum(np.where(shown, dark, 0), DAYS_BACK, 1), nights * (nights >= NIGHTS))
    refuted = (whole >= TELLING_KWH_M2) & (dark + np.r_[dark[1:], np.nan] < SOUND_SHARE * whole)
    found = np.where(refuted, np.nan, usual)
    for day in range(first, len(found)):
        held = found[day] = found[day] if refuted[day] or np.isfinite(found[day]) else held
    return found

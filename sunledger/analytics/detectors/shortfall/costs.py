"""How much of the missing heat belongs to a fault."""

import numpy as np

from sunledger.analytics.detectors.shortfall.limits import (
    LEVEL_DAYS,
    NORMAL_DAYS,
    RECOVERY_DAYS,
    SEASONAL_SWING,
    SHED,
)
from sunledger.analytics.detectors.shortfall.windows import windows
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio


def cost(excess: Floats, pattern: Floats, absorbed: Floats, firm: Mask, usable: Mask, told: Mask) -> Floats:
    """Each day's part of the `excess` over the normal that belongs to a fault which follows `pattern`.

    Firm days whose normal is `told` by earlier years count in full. On the others, the fault keeps the strength of
    those, or of its first firm days, unless the days show much less. What comes on top counts only beyond the seasons'
    swing, as it would on a sound field. In a short fault the firm days count in full, or without those the `usable`
    ones. The others count at most with their strength.
    """
    at = np.flatnonzero(firm & (pattern > 0))
    if len(at) < NORMAL_DAYS:
        telling = firm if len(at) >= RECOVERY_DAYS else usable
        most = first_known(ratio(excess[telling].sum(), pattern[telling].sum()) * pattern, excess)
        return np.maximum(np.select([telling, usable], [excess, np.minimum(excess, most)], most), 0)
    strength = excess[at] / pattern[at]
    smooth = np.median(windows(strength, LEVEL_DAYS // 2, LEVEL_DAYS // 2 + 1), axis=1)
    told = told[at]
    if told.sum() >= NORMAL_DAYS:
        kept = float(np.median(strength[told]))
        less = (kept - smooth) * pattern[at] > SEASONAL_SWING * absorbed[at]
    else:
        kept = float(np.median(strength[:NORMAL_DAYS]))
        less = smooth < SHED * kept
    grown = (smooth - kept) * pattern[at] > SEASONAL_SWING * absorbed[at]
    held = np.where(told | grown | less, smooth, kept)
    return np.maximum(np.interp(np.arange(len(excess)), at, held) * pattern, 0)

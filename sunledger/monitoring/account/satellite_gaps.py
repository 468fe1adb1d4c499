"""The heat of time without readings, from the satellite's weather.

A gap gets its potential in that weather, times the share of it that was delivered on either side, so the bias
cancels.
"""

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.analytics.numerics.runs import nearby_sum
from sunledger.results.daily import DailyTable

# The share delivered is that of so many days on either side, if they had this much potential heat.
NEIGHBOUR_DAYS, LEAST_KWH_M2 = 15, 5.0
MOSTLY = 0.5


def gap_heat(daily: DailyTable) -> Floats:
    """Each day's kWh/m², NaN where the satellite cannot tell. Its bias cancels, being in the share too.

    A day that is mostly a gap may be known only while the pump rests, so it says nothing of the share.
    """
    fair = ~(daily["satellite_gap_potential_kwh_m2"] > daily["satellite_potential_kwh_m2"])
    potential, heat = (
        nearby_sum(np.nan_to_num(daily[name]) * fair, NEIGHBOUR_DAYS, NEIGHBOUR_DAYS)
        for name in ("satellite_potential_kwh_m2", "satellite_compared_heat_kwh_m2")
    )
    share, at = ratio(heat, potential * (potential >= LEAST_KWH_M2)), np.arange(len(heat))
    if not (known := np.isfinite(share)).any():
        return share
    return daily["satellite_gap_potential_kwh_m2"] * np.interp(at, at[known], share[known]).clip(0)


def with_satellite(daily: DailyTable, estimated: Floats) -> Floats:
    """The `estimated` heat of gaps, with the satellite's for the days that mostly lack the plant's own weather."""
    if not daily.has("satellite_gap_potential_kwh_m2"):
        return estimated
    heat = gap_heat(daily)
    return np.where(
        np.isfinite(heat) & (estimated > 0) & ~(daily["blind_sun_share"] < MOSTLY), heat, estimated
    )

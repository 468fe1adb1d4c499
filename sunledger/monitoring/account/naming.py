"""The causes that fit a shortfall."""

from sunledger.analytics.detectors import patterns
from sunledger.analytics.detectors.shortfall.extent import Shortfall
from sunledger.analytics.detectors.shortfall.limits import LEAST_STEP
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.monitoring.account.field import NAMING_DAYS, Field, compared
from sunledger.monitoring.account.outages import COLD_SHARE, snowy

# Snow takes this part of the light or more.
SNOW_SIZE = 0.25


def causes_of(field: Field, one: Shortfall, own: Mask, excess: Floats) -> list[str]:
    """The best first. `own` are its days before a deeper one came on top."""
    days, sound = compared(field, one)
    firm, judged = field.at[days & field.firm], own & field.usable
    early = own & (field.at <= firm[:NAMING_DAYS][-1]) if firm.size and one.reference else own
    causes = patterns.fitting_causes(field.on(early), sound) or ["shortfall"]
    if one.size < LEAST_STEP and (days & ~own).any():
        causes = ["shortfall"]  # under the deeper one's name, it would lend that its date
    cold = excess[judged & snowy(field.each)].sum() >= COLD_SHARE * excess[judged].sum()
    if one.size >= SNOW_SIZE and cold:
        return ["snow", *(cause for cause in causes[:1] if cause != "shortfall")]
    return causes

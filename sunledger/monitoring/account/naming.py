"""The causes that fit a shortfall."""

from collections.abc import Iterator

from sunledger.analytics.detectors import patterns
from sunledger.analytics.detectors.shortfall.extent import Shortfall
from sunledger.analytics.detectors.shortfall.limits import LEAST_STEP
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.catalog import wording
from sunledger.catalog.zones import day_number
from sunledger.monitoring.account.field import NAMING_DAYS, Field, compared
from sunledger.monitoring.account.outages import COLD_SHARE, snowy
from sunledger.monitoring.checks.held_back import logged_days
from sunledger.monitoring.trends.history import logged_steps

# Snow takes this part of the light or more.
SNOW_SIZE = 0.25
# A date in the logbook may be off by so many days.
MISDATED_DAYS = 14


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


def from_the_logbook(field: Field, one: Shortfall) -> Iterator[str]:
    """The entries that would explain it if they were written otherwise."""
    day = field.record.day[one.first]
    if logged_days(field.record.plant, field.each.key, field.record.day)[one.first]:
        yield (
            " It began while the logbook has heat shed. If the running field was held back, as by covered rows, "
            "add while_running = true to that entry."
        )
    for step in logged_steps(field.record, field.each):
        if abs(day_number(step) - day) <= MISDATED_DAYS:
            redate = " If it was on the first of these days, correct its date." * bool(one.reference)
            yield f" The plant file has a new sensor or a change on {wording.day(step)}: check that first.{redate}"
            return

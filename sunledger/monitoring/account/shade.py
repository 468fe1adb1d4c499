"""Shade that the plant file does not know of: its sector of the sky, its spells and its cost."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from sunledger.analytics.detectors import patterns
from sunledger.analytics.detectors.earlier_years import YEAR_DAYS
from sunledger.analytics.detectors.patterns import Hours, Sector
from sunledger.analytics.detectors.shortfall.extent import Shortfall
from sunledger.analytics.detectors.shortfall.limits import LEAST_DAYS, NORMAL_DAYS, RECOVERY_DAYS
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio
from sunledger.analytics.numerics.runs import runs
from sunledger.analytics.sky.position import noon_zenith
from sunledger.monitoring.account.field import Field, compared
from sunledger.monitoring.account.hours import turned
from sunledger.monitoring.events import Event

# Shade that was always there is a finding if it takes this part of the potential heat.
STANDING_SHADE = 0.04
# A day tells about shade with this many Wh/m² of beam from the sector, and has its own level with so many beside it.
SECTOR_WH_M2, BESIDE_WH_M2 = 80.0, 600.0
# A sun that stays below so many degrees can be behind trees or buildings for most of the day.
LOW_NOON = 40.0


class _Suspect(NamedTuple):
    """The sector that best explains the hours' `excess` on some `days`: a shortfall's, or without `one` all."""

    one: Shortfall | None
    days: Mask
    excess: Floats
    sector: Sector | None


def shades(field: Field, found: Sequence[Shortfall]) -> Iterator[list[Event]]:
    """Each try in turn. Shade that was always there comes first, as it would spoil the normal of any shortfall."""
    whole = _suspect(field, None)
    yield _shade(field, whole, found, standing=True)
    for one in found:
        yield _shade(field, _suspect(field, one), standing=False)
    yield _shade(field, whole, standing=False)


def _suspect(field: Field, one: Shortfall | None) -> _Suspect:
    hours = field.hours
    days, sound = compared(field, one) if one else (field.at >= 0, field.on(field.at < 0))
    excess, rows = patterns.beyond_normal(hours, sound), days[field.position(hours)]
    # With no sound days to compare with, the field's general level is no part of what shade must explain.
    level = (
        0.0 if len(sound) or not rows.any() else np.median(excess[rows] / np.maximum(hours.absorbed[rows], 1))
    )
    sector = patterns.shaded_sector(hours[rows], (excess - level * hours.absorbed)[rows])
    return _Suspect(one, days, excess, sector)


def _shade(
    field: Field, suspect: _Suspect, found: Sequence[Shortfall] = (), *, standing: bool
) -> list[Event]:
    """Books it if it holds. Shade that is `standing` must be there on the first days that can show it.

    Shade that takes little of the year counts if it takes enough of one of the shortfalls that were `found`.
    """
    one, days, excess, sector = suspect
    if sector is None:
        return []
    account, hours = field.account, field.hours
    position = field.position(hours)

    def daily(values: Floats, where: Mask) -> Floats:
        return np.bincount(position, hours.weight * values * where, len(days)).astype(float)

    inside, near = sector.holds(hours), sector.holds(hours, patterns.CELL_DEGREES)
    beside = daily(hours.absorbed, ~near)
    usual = np.nan_to_num(ratio(daily(excess, ~near)[days].sum(), beside[days].sum()))
    own = (
        excess
        - first_known(ratio(daily(excess, ~near), beside * (beside >= BESIDE_WH_M2)), usual)[position]
        * hours.absorbed
    )
    seen = inside & (hours.clear > 0)
    beam = daily(hours.beam, seen)
    spells = [
        one
        for one in _spells(ratio(daily(own, seen), beam * (beam >= SECTOR_WH_M2)), sector.depth)
        if (one[0] & days).any()
    ]
    if standing and not (spells and spells[0][0][field.at[beam >= SECTOR_WH_M2][:NORMAL_DAYS]].any()):
        return []
    shaded = np.any([days & False, *(spell for spell, _ in spells)], axis=0)
    # In a record that ends in winter, a new fault goes with the low sun. But it takes as much beside the sector.
    within, without = (
        ratio(daily(own, where)[shaded].sum(), daily(hours.absorbed, where)[shaded].sum())
        for where in (inside, ~inside)
    )
    if not one and without >= within / 2:
        return []
    lost = np.maximum(daily(own, near), 0) / 1000 * shaded
    least = field.uncertainty if one else max(field.uncertainty, STANDING_SHADE)
    sure = lost - field.by_light * (lost > 0)
    if sure.sum() <= least * account.potential[shaded if one else days].sum() and all(
        sure[each.first : each.stop].sum() <= least * account.potential[each.first : each.stop].sum()
        for each in found
    ):
        return []
    # With more heat than can be in the other hours, it is the light that is misplaced, as by a tilted pyranometer.
    if (lost - account.remainder)[lost > 0].sum() > field.uncertainty * account.potential[lost > 0].sum():
        return []
    account.lost["shade"] += lost
    field.hours = replace(hours, missing=hours.missing - own * near * shaded[position])
    note = _where(sector, hours[inside & shaded[position]], field.record.plant.latitude)
    return [
        e
        for spell, end in spells
        for e in field.events("shade", lost * spell, daily(hours.beam, inside) > 0, end, note)
    ]


def with_low_sun(field: Field, one: Shortfall, days: Mask, causes: list[str]) -> list[str]:
    """The `causes` of a shortfall on these `days`, with shade among them if the sun was always low.

    Trees and hills then shade the field all day, and leave no hour to compare with. They are the first suspect if
    the same dates of another year were as short, since a shut valve or poor optics do not mend in summer.
    """
    at, share = field.at[days], field.first_share
    if noon_zenith(field.record.day[at], field.record.plant.latitude).min() < 90 - LOW_NOON:
        return causes
    for other in (at - YEAR_DAYS, at + YEAR_DAYS):
        shared = (other >= 0) & (other < len(share))
        now, then = (x[np.isfinite(x)] for x in (share[at[shared]], share[other[shared]]))
        if min(len(now), len(then)) >= LEAST_DAYS and abs(np.median(now) - np.median(then)) <= one.size / 2:
            return ["insulation", "shade"] if causes[0] == "insulation" else ["shade", "insulation"]
    return [*causes, "shade"]


def _spells(depth: Floats, usual: float) -> Iterator[tuple[Mask, int | None]]:
    """The days of each spell of shade, and the one that shows it to be over, from each day's part of the beam lost.

    A spell begins with half of the `usual` depth and ends below a quarter. A day without sun in the sector
    tells nothing.
    """
    at, telling = np.arange(len(depth)), np.flatnonzero(np.isfinite(depth))
    smooth = median_filter(depth[telling], LEAST_DAYS, mode="mirror")
    for first, stop in zip(*runs(smooth >= usual / 4), strict=True):
        dark = telling[first:stop][smooth[first:stop] >= usual / 2]
        if dark.size >= RECOVERY_DAYS:
            over = stop + RECOVERY_DAYS <= len(telling)
            last = telling[stop - 1] if over else len(at)
            yield (at >= dark[0]) & (at <= last), int(telling[stop + RECOVERY_DAYS - 1]) if over else None


def _where(sector: Sector, hours: Hours, latitude: float) -> str:
    left, right = (turned(edge, latitude) for edge in (hours.bearing.min(), hours.bearing.max()))
    top = min(sector.top, hours.elevation.max())
    return f", with the sun between azimuths {left:.0f}° and {right:.0f}°, and up to {top:.0f}° high."

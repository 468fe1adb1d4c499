"""The latitude, the pyranometer's plane, the collectors' plane and their rows, against clear days.

The light is fitted by a clear sky with its own scale and haze, and the heat by the certificate's equation with
scaled optics and losses. A pyranometer need not lie in the collectors' plane: the light shows its plane, and the
heat whether the collectors share it. With a horizontal pyranometer alone, the orientation comes from the heat,
which needs a certificate.

Near an equinox a tilt looks like a pyranometer's calibration, so a short record can misjudge it. Row shade shows
only in low sun, and the number of rows is no more than a guess.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sunledger.analytics.detectors.rivals import CLEARLY_BETTER, LEAST_DAYS, LEAST_MISFIT, Free, Rival
from sunledger.analytics.numerics.arrays import Floats, first_known
from sunledger.analytics.sky import Sun
from sunledger.analytics.sky.clear import UP, USUAL_DEPTH, angles, direction, turned
from sunledger.analytics.sky.orientation import ANY_ANGLE, SKY, ClearHours, any_plane, leaning, plane_of
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring.measurements.plane import collector_plane
from sunledger.monitoring.needs import certificate
from sunledger.monitoring.setup.collectors import Layout, WorkingHours, is_a_field, whole_days
from sunledger.monitoring.setup.dispute import Dispute
from sunledger.monitoring.setup.sample import DAYS_A_MONTH, Table, rows

MOST_DAYS = 48
# The least errors that are reported, in degrees. An azimuth must also move the normal by LEAST_TURN.
LEAST_TILT, LEAST_AZIMUTH, LEAST_TURN = 9.0, 12.0, 4.0
# And between the normals of collectors and a pyranometer that faces as stated.
LEAST_APART = 15.0
FLAT = 7.0
# A simpler explanation is preferred while its misfit is within this factor of a freer one's.
AS_GOOD = 1.15
# An explanation that leaves more than this share unexplained is not the explanation.
MOST_LIGHT_MISFIT, MOST_HEAT_MISFIT = 0.05, 0.04
# On fewer clear days, a few degrees of the plane make up for any flaw of the certificate's equation. The heat then
# disputes only a plane that it clearly does not fit.
SEVERAL_SEASONS = 4 * DAYS_A_MONTH
MOST_FACTOR_MISFIT, HEAT_OVER_LIGHT_MISFIT = 0.06, 2.0
# The clear sky's optical depth falls with height as the air's pressure does.
HAZE_HEIGHT_M = 8400.0
LEAST_GROUND_COVER, MOST_ROWS = 0.2, 20


def clear_hours(table: Table, latitude: float, late: float) -> tuple[Table, ClearHours] | None:
    """At most MOST_DAYS of the sampled days, evenly spread from the first to the last; None with too few."""
    days = np.unique(table["day"])
    if len(days) < LEAST_DAYS:
        return None
    table = rows(
        table, np.isin(table["day"], days[np.linspace(0, len(days) - 1, MOST_DAYS).round().astype(int)])
    )
    sun = np.array([table["east"], table["north"], table["up"]])
    return table, ClearHours(table["day"], table["light"], sun, table["dni_extra"], latitude, late)


@dataclass(frozen=True)
class Planes:
    """One array's clear hours. Their light is its own pyranometer's, or else the horizontal one's."""

    plant: Plant
    key: str
    table: Table
    hours: ClearHours

    @property
    def array(self) -> Array:
        return self.plant.arrays[self.key]

    @property
    def in_plane(self) -> bool:
        return "poa_global" in self.array.sensors

    def _normal(self, array: Array, hours: ClearHours) -> Floats:
        if array.tracker is None:
            return direction(array.tilt or 0, array.azimuth or 0)
        sun = Sun(*angles(hours.sun), hours.dni_extra, np.ones(1, int))
        plane = collector_plane(sun, array, self.table["rotation"])
        return direction(plane.tilt, first_known(plane.azimuth, 0.0))

    @cached_property
    def normal(self) -> Floats:
        return self._normal(self.array, self.hours)

    @cached_property
    def sensor(self) -> Floats:
        return self.normal if self.in_plane else UP

    @cached_property
    def light_as_stated(self) -> Rival:
        return self.hours.fit(lambda: self.sensor)

    @cached_property
    def light_in_any_plane(self) -> Rival:
        return self.hours.fit_plane()

    def working(self, sensor: Floats, light: Rival) -> WorkingHours | None:
        """With the pyranometer in this plane, and the sky that was fitted to it."""
        table, collector, p = self.table, self.array.collector, certificate(self.array)
        chosen = whole_days(table["day"], np.isfinite(table["gain"] + table["losses"]))
        if chosen is None or collector is None or p is None:
            return None
        sky = self.hours.sky(*light.values[1 : len(SKY)])
        scale = table["light"] / np.maximum(sky.total(sensor), 1.0)
        return WorkingHours(table["day"], table["gain"], table["losses"], sky, scale, collector, p, chosen)

    def layout(self, normal: Floats) -> Layout:
        return Layout(normal, self.array.ground_cover or 0.0, self.array.rows)

    def latitude(self) -> list[Dispute]:
        stated = self.light_as_stated
        if _is_near(stated):
            return []
        hours = self.hours.mirrored()
        sensor = self._normal(self.array, hours) if self.in_plane else UP
        mirrored = hours.fit(lambda: sensor)
        if not _explains(mirrored, stated, MOST_LIGHT_MISFIT):
            return []
        if mirrored.misfit > AS_GOOD * self.light_in_any_plane.misfit:
            return []
        latitude = self.plant.latitude
        evidence = _against("The light", mirrored, stated, f"the sun of latitude {-latitude:g}°")
        return [Dispute("latitude", None, "latitude", latitude, -latitude, evidence)]

    def pyranometer(self) -> list[Dispute]:
        """Where it does not face as stated, the heat tells whether the collectors face with it."""
        stated = self.light_as_stated
        if not self.in_plane or _is_near(stated):
            return []
        best, normal = self.light_in_any_plane, leaning(*self.light_in_any_plane.values[-2:])
        disputes = [] if self.array.tracker else self._orientation(best, self.hours.fit)
        if self.array.tracker:
            axis = self.hours.fit(self._about_axis, Free(0.0, ANY_ANGLE))
            if axis.misfit < best.misfit:
                return self._axis(axis, stated, "The pyranometer's light", MOST_LIGHT_MISFIT)
            # Trackers that were parked for a day or two look a little like a pyranometer that does not turn.
            if stated.misfit <= MOST_LIGHT_MISFIT:
                return []
        elif not disputes:
            return []
        if not _explains(best, stated, MOST_LIGHT_MISFIT):
            return []
        tilt = plane_of(best)[0]
        evidence = _against("The pyranometer's light", best, stated, _in_words(best))
        if working := self.working(normal, best):
            apart = working.fit(lambda: self.layout(self.normal))
            together = working.fit(lambda: self.layout(normal))
            alone = apart.misfit < together.misfit
            evidence += (
                f" The heat fits {'the stated plane' if alone else 'that plane too'}: it is off by "
                f"{together.misfit:.1%} with collectors in the pyranometer's plane, and by {apart.misfit:.1%} "
                "as stated."
            ).replace("%", " %")
        else:
            alone = tilt < FLAT
            evidence += " The heat cannot tell whether the collectors face the same way."
        if not alone and disputes:
            return [Dispute("orientation", self.key, *wrong, evidence) for wrong in disputes]
        cause, suggested = (
            ("horizontal_sensor", "weather.ghi") if tilt < FLAT else ("sensor_plane", _in_words(best))
        )
        column = self.array.sensors["poa_global"].column
        return [
            Dispute(cause, self.key, f"arrays.{self.key}.sensors.poa_global", column, suggested, evidence)
        ]

    def collectors(self) -> list[Dispute]:
        """With a pyranometer that faces as stated: collectors that face elsewhere, or shade each other."""
        working = self.working(self.sensor, self.light_as_stated)
        if working is None or self.light_as_stated.misfit > MOST_LIGHT_MISFIT:
            return []
        stated = working.fit(lambda: self.layout(self.normal))
        if _is_near(stated):
            return []

        def fit(normal: Callable[..., Floats], *free: Free) -> Rival:
            return working.fit(lambda *plane: self.layout(normal(*plane)), *free)

        if self.array.tracker:
            best = fit(self._about_axis, Free(0.0, ANY_ANGLE))
        else:
            best = min(
                (
                    fit(leaning, *any_plane(start))
                    for start in (self.normal, UP)[: 1 + (stated.misfit > MOST_HEAT_MISFIT)]
                ),
                key=lambda rival: rival.misfit,
            )
        if self.array.rows == 1 or not self.array.ground_cover:
            shaded = working.fit(self._in_rows, Free(self.array.ground_cover or 0.6, 0.3), Free(0.25, 0.2))
            if shaded.misfit < AS_GOOD * best.misfit:
                changed = working.changed(self.layout(self.normal), self._in_rows(*shaded.values[-2:]))
                return [] if changed or not is_a_field(shaded) else self._rows(shaded, stated)
        if not is_a_field(best):
            return []
        if stated.days < SEVERAL_SEASONS and stated.misfit <= CLEARLY_BETTER * MOST_HEAT_MISFIT:
            return []
        if self.array.tracker:
            return self._axis(best, stated, "The heat", MOST_HEAT_MISFIT)
        if not _explains(best, stated, MOST_HEAT_MISFIT):
            return []
        if working.changed(self.layout(self.normal), self.layout(leaning(*best.values[-2:]))):
            return []
        evidence = _against("The heat", best, stated, f"collectors in {_in_words(best)}")
        if self.in_plane:
            # Such a plant is rare, and a season's dirt looks like a few degrees of tilt.
            if (leaning(*best.values[-2:]) * self.normal).sum() > np.cos(np.radians(LEAST_APART)):
                return []
            # So does a fault that begins while the sun climbs or sinks from week to week.
            if working.with_a_step(self.layout(self.normal)).misfit < AS_GOOD * best.misfit:
                return []
            evidence += " The pyranometer does face as stated, so it is not in the collectors' plane."
        return [Dispute("orientation", self.key, *wrong, evidence) for wrong in self._orientation(best, fit)]

    def light_level(self) -> float:
        """The light of the clearer days over that of a usual clear sky at the plant's height."""
        depth = USUAL_DEPTH * np.exp(-self.plant.elevation / HAZE_HEIGHT_M)
        usual = self.hours.sky(depth, 0).total(self.sensor)
        day = np.unique(self.hours.day, return_inverse=True)[1]
        return float(np.median(np.bincount(day, self.hours.light) / np.maximum(np.bincount(day, usual), 1)))

    def loss_over_gain(self, factor: float) -> float:
        """What the certificate's losses must be scaled by, over what its optics must; NaN if that is unknown."""
        working = self.working(self.sensor, self.light_as_stated)
        if working is None:
            return np.nan
        working = replace(working, gain=working.gain / factor)
        if self.array.rows > 1 and (cover := self.array.ground_cover):
            # Shade comes with low sun, as high losses do, so it is fitted too.
            rival = working.fit(self._in_rows, Free(cover, 0.3), Free(1 / self.array.rows, 0.2))
        else:
            rival = working.fit(lambda: self.layout(self.normal))
        return rival.values[1] / rival.values[0] if rival.misfit <= MOST_FACTOR_MISFIT else np.nan

    def _orientation(self, best: Rival, fit: Callable[..., Rival]) -> list[tuple[str, float, float]]:
        """Key, stated and fitted value of what is clearly off. One mistake is likelier than two."""
        stated = {"tilt": self.array.tilt or 0.0, "azimuth": self.array.azimuth or 0.0}
        tilt, azimuth = plane_of(best)
        turn = abs((azimuth - stated["azimuth"] + 180) % 360 - 180)
        sideways = turn * np.sin(np.radians(tilt))
        off = {
            "tilt": abs(tilt - stated["tilt"]) >= LEAST_TILT,
            "azimuth": turn >= LEAST_AZIMUTH and sideways >= LEAST_TURN and tilt >= FLAT,
        }
        found = {"tilt": tilt, "azimuth": azimuth}
        if all(off.values()):
            for name, other in (("azimuth", "tilt"), ("tilt", "azimuth")):

                def normal(value: float, name: str = name) -> Floats:
                    plane = stated | {name: value}
                    return direction(plane["tilt"], plane["azimuth"])

                single = fit(normal, Free(found[name], ANY_ANGLE))
                if single.misfit < AS_GOOD * best.misfit and (
                    name == "azimuth" or 0 <= single.values[-1] <= 90
                ):
                    off[other], found[name] = False, single.values[-1] % 360
                    break
        found["tilt"] = min(found["tilt"], 90)
        return [(f"arrays.{self.key}.{n}", stated[n], float(round(found[n]))) for n in stated if off[n]]

    def _about_axis(self, turn: float) -> Floats:
        """The normal of a tracker whose axis is turned clockwise from the stated one."""
        array, tracker = self.array, self.array.tracker
        assert tracker is not None
        if "tracker_angle" in array.sensors:
            return turned(self.normal, UP, -turn)
        tracker = tracker.model_copy(update={"axis_azimuth": tracker.axis_azimuth + turn})
        return self._normal(array.model_copy(update={"tracker": tracker}), self.hours)

    def _axis(self, best: Rival, stated: Rival, what: str, most: float) -> list[Dispute]:
        tracker, turn = self.array.tracker, best.values[-1]
        assert tracker is not None
        if abs(turn) < LEAST_AZIMUTH or not _explains(best, stated, most):
            return []
        azimuth = float(round(tracker.axis_azimuth + turn) % 360)
        evidence = _against(what, best, stated, f"a tracker whose axis points to {azimuth:g}°")
        key = f"arrays.{self.key}.tracker.axis_azimuth"
        return [Dispute("orientation", self.key, key, tracker.axis_azimuth, azimuth, evidence)]

    def _in_rows(self, ground_cover: float, in_front: float) -> Layout:
        """`in_front` is the share of the field that no row shades."""
        return Layout(self.normal, max(ground_cover, 0.01), 1 / min(max(in_front, 1 / MOST_ROWS), 1))

    def _rows(self, shaded: Rival, stated: Rival) -> list[Dispute]:
        layout = self._in_rows(*shaded.values[-2:])
        count = round(layout.rows)
        # Other shade in low sun is partly explained by rows, but not as well as the light is by a clear sky.
        most = min(
            MOST_HEAT_MISFIT, HEAT_OVER_LIGHT_MISFIT * self.light_as_stated.misfit, stated.misfit / AS_GOOD
        )
        if count < 2 or layout.ground_cover < LEAST_GROUND_COVER or not _explains(shaded, stated, most):
            return []
        rival = f"about {count} rows that stand {1 / layout.ground_cover:.1f} slope lengths apart"
        evidence = (
            _against("The heat", shaded, stated, rival)
            + " The count is rough, and a wall or hedge along the field looks the same."
        )
        length = self.array.collector and self.array.collector.slope_length
        if self.array.rows > 1 and length:
            key, spacing = f"arrays.{self.key}.row_spacing", round(length / layout.ground_cover, 1)
            return [Dispute("row_spacing", self.key, key, "none", spacing, evidence)]
        rows = self.array.rows
        return [
            Dispute(
                "row_shade",
                self.key,
                f"arrays.{self.key}.rows",
                rows,
                float(rows if rows > 1 else count),
                evidence,
            )
        ]


def _is_near(stated: Rival) -> bool:
    """No rival could beat it."""
    return stated.misfit <= CLEARLY_BETTER * LEAST_MISFIT


def _explains(rival: Rival, stated: Rival, most_misfit: float) -> bool:
    return rival.misfit <= most_misfit and rival.beats(stated)


def _in_words(rival: Rival) -> str:
    tilt, azimuth = plane_of(rival)
    return f"a plane of tilt {tilt:.0f}°" + (f" and azimuth {azimuth:.0f}°" if tilt >= FLAT else "")


def _against(what: str, rival: Rival, stated: Rival, words: str) -> str:
    return (
        f"{what} on {rival.days} clear days fits {words} to {100 * rival.misfit:.1f} %, and the "
        f"plant file only to {100 * stated.misfit:.1f} %."
    )

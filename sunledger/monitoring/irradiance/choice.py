"""The sky models that suit a site, ranked on its own sensors."""

from dataclasses import dataclass, field, replace

import numpy as np

from sunledger.analytics import sky
from sunledger.analytics.numerics.arrays import Floats, first_known
from sunledger.analytics.numerics.grid import PER_HOUR
from sunledger.analytics.sky.limits import PYRANOMETER_ZENITH
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring.block import Block
from sunledger.monitoring.irradiance.light import SiteSky, separator, site_sky
from sunledger.monitoring.needs import Lacks
from sunledger.results.sky import Ranking, SiteFit, SkyChoice
from sunledger.results.unavailable import NO_DATA, Need, Needs, Unavailable

TOO_DARK = Unavailable("too few intervals of daylight with all its sensors")
# Beam in the plane tells the normal beam up to this angle of incidence.
LARGEST_AOI = 70.0
LEAST_WIND_HOURS = 100


@dataclass(frozen=True)
class SkyFit:
    """`transposition` holds each array's ranking. `wind` is the mean by day in m/s, if it was measured."""

    choice: SkyChoice = field(default_factory=SkyChoice)
    transposition: dict[str, Ranking | Unavailable] = field(default_factory=dict)
    wind: float | None = None


def separation_needs(plant: Plant) -> Needs:
    """What a ranking of the separation models, and a site's own correlation, lack."""
    has = {channel.name for channel in plant.channels()}
    if "ghi" not in has:
        return (Need("sensor", ("ghi",)),)
    beam = ("dni", "dhi", "poa_beam")
    return () if has & set(beam) or {"poa_global", "poa_diffuse"} <= has else (Need("sensor", beam),)


def transposition_needs(plant: Plant, array: Array) -> Needs:
    if array.members:
        return (Need("array", ("single",)),)
    lacks = Lacks(plant, array)
    return lacks.sensors("poa_global") + lacks.horizontal


def choose(block: Block, earlier: SkyFit) -> SkyFit:
    plant, site, choice = block.plant, site_sky(block), earlier.choice
    dni = _measured_dni(site, block)
    if isinstance(choice.separation_ranking, Unavailable):
        # A faulty weather sensor discredits every array.
        sound = block.inside & np.any(
            [a.data.trusted for a in block.arrays.values()] or [block.inside], axis=0
        )
        choice = _separation(site, np.where(sound, dni, np.nan), plant)
    rankings = {key: earlier.transposition.get(key, NO_DATA) for key in block.arrays}
    for key, each in block.arrays.items():
        if unavailable := Unavailable.lacking(transposition_needs(plant, each.array)):
            rankings[key] = unavailable
        elif isinstance(rankings[key], Unavailable):
            if np.isnan(dni).all():
                dni = sky.separate(site.ghi, site.sun, separator(choice))
            measured = np.where(block.inside & each.data.trusted, each.data["poa_global"], np.nan)
            tilt, azimuth = each.data["surface_tilt"], each.data["surface_azimuth"]
            ranking = sky.rank_transposition(site.ghi, dni, measured, site.sun, tilt, azimuth, site.albedo)
            rankings[key] = ranking or TOO_DARK
    name: str = plant.sky.transposition
    if name == "best":
        ranked = [ranking for ranking in rankings.values() if isinstance(ranking, Ranking)]
        name = max(ranked, key=lambda ranking: ranking.intervals).models[0].model if ranked else "perez"
    return SkyFit(replace(choice, transposition=name), rankings, earlier.wind or _usual_wind(block))


def _usual_wind(block: Block) -> float | None:
    wind = block.site["wind_speed"]
    known = wind[block.inside & np.isfinite(wind) & (block.site["solar_zenith"] < PYRANOMETER_ZENITH)]
    return round(float(known.mean()), 2) if len(known) >= LEAST_WIND_HOURS * PER_HOUR else None


def _measured_dni(site: SiteSky, block: Block) -> Floats:
    """From the best sensor there is, and NaN without one."""
    dni = first_known(site.dni, site.sun.normal(site.ghi - site.dhi))
    for data in (each.data for each in block.arrays.values() if not each.array.members):
        beam = first_known(data["poa_beam"], np.maximum(data["poa_global"] - data["poa_diffuse"], 0))
        dni = first_known(
            dni, np.where(data["aoi"] < LARGEST_AOI, beam / np.cos(np.radians(data["aoi"])), np.nan)
        )
    return dni


def _separation(site: SiteSky, dni: Floats, plant: Plant) -> SkyChoice:
    """The site's own correlation learns on even days of the year, and all models are ranked on odd ones."""
    wish, correlation, even = plant.sky.separation, None, site.sun.day_of_year % 2 == 0
    ranking: Ranking | Unavailable | None = Unavailable.lacking(separation_needs(plant))
    if ranking is None:
        correlation = sky.fit_site(site.ghi, np.where(even, dni, np.nan), site.sun)
        ranking = (
            sky.rank_separation(site.ghi, np.where(even, np.nan, dni), site.sun, correlation) or TOO_DARK
        )
    name: str = wish
    if wish == "best" or (wish == "site" and correlation is None):
        name = ranking.models[0].model if isinstance(ranking, Ranking) else "dirint"
    fitted = SiteFit(correlation.coefficients) if correlation else None
    return SkyChoice(name, separation_ranking=ranking, site=fitted)

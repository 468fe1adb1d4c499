"""Direct normal irradiance from global horizontal."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pvlib import irradiance, solarposition

from sunledger.analytics.numerics.arrays import Floats, first_known
from sunledger.analytics.sky.geometry import Sun
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.analytics.sky.site import SiteCorrelation

SEPARATIONS = ("erbs", "reindl", "dirint")
# Between the bins of clearness, zenith angle and change of clearness (Perez et al. 1992).
_DIRINT_EDGES = (0.24, 0.4, 0.56, 0.7, 0.8), (25, 40, 55, 70, 80), (0.015, 0.035, 0.07, 0.15, 0.3)
_NO_DEW_POINT = 4


def separate(ghi: ArrayLike, sun: Sun, model: str | SiteCorrelation = "dirint") -> Floats:
    """Direct normal irradiance from global horizontal.

    Erbs and DIRINT are pvlib's. DIRINT and a site's correlation look at neighbouring samples, so give
    them an unbroken series, with NaN in its gaps.

    Parameters
    ----------
    ghi
        Global horizontal irradiance. [W/m²]
    sun
        The sun at each sample, from `sun_position`.
    model
        "erbs", "reindl", "dirint", or a correlation from `fit_site`.

    Returns
    -------
    dni
        Direct normal irradiance, NaN where `ghi` is. [W/m²]

    References
    ----------
    Erbs et al. (1982); Reindl et al. (1990); Perez et al. (1992).
    """
    horizontal = np.maximum(np.asarray(ghi, float), 0)
    if isinstance(model, SiteCorrelation):
        return model.dni(horizontal, sun)
    if model == "erbs":
        dni = irradiance.erbs(horizontal, sun.zenith, sun.day_of_year)["dni"]
    elif model == "reindl":
        diffuse_fraction = reindl_diffuse_fraction(sun.clearness(horizontal), 90 - sun.zenith)
        dni = sun.normal(horizontal * (1 - diffuse_fraction))
    elif model == "dirint":
        dni = _dirint(horizontal, sun)
    else:
        raise ValueError(f"no separation model {model!r}. Choose from: {', '.join(SEPARATIONS)}.")
    return np.where(np.isnan(horizontal), np.nan, dni)


def _dirint(ghi: Floats, sun: Sun) -> Floats:
    day = sun.zenith < HORIZON_ZENITH
    rows = day | np.roll(day, 1)  # one night sample parts each day from the next
    dni = np.zeros_like(ghi)
    if not day.any():
        return dni
    dni[rows] = _pvlib_dirint(np.where(day, ghi, np.nan)[rows], sun.zenith[rows], sun.day_of_year[rows])
    if (alone := day & np.isnan(dni) & np.isfinite(ghi)).any():  # no neighbour: DISC, which DIRINT corrects
        dni[alone] = irradiance.disc(ghi[alone], sun.zenith[alone], sun.day_of_year[alone])["dni"]
    return np.minimum(np.nan_to_num(dni), sun.normal(ghi))


def _pvlib_dirint(ghi: Floats, zenith: Floats, day_of_year: NDArray) -> Floats:
    """pvlib sorts into the model's bins with pandas, which is a fifth of a new day's analysis.

    Its table of coefficients is not public. Where that is not found, pvlib does it all.
    """
    if not (table := getattr(irradiance, "_get_dirint_coeffs", None)):
        stamps = pd.DatetimeIndex(np.datetime64("2019-12-31", "s") + day_of_year.astype("m8[D]"))
        return np.asarray(irradiance.dirint(pd.Series(ghi, stamps), pd.Series(zenith, stamps), stamps))
    disc = irradiance.disc(ghi, zenith, day_of_year)
    clearness = irradiance.clearness_index_zenith_independent(disc["kt"], disc["airmass"], 1)
    steps = np.abs(np.diff(clearness, prepend=np.nan, append=np.nan))
    unsteady = first_known((steps[1:] + steps[:-1]) / 2, steps[1:], steps[:-1])
    bins = map(np.digitize, (clearness, zenith, unsteady), _DIRINT_EDGES)
    return np.where(np.isnan(unsteady), np.nan, disc["dni"] * table()[*bins, _NO_DEW_POINT])


def reindl_diffuse_fraction(clearness: ArrayLike, elevation: ArrayLike) -> Floats:
    """Diffuse over global horizontal irradiance (Reindl et al. 1990), with s = sin(elevation):

    1.020 − 0.254 kt + 0.0123 s, at most 1, for kt ≤ 0.3;
    1.400 − 1.749 kt + 0.177 s, within 0.1 and 0.97, up to 0.78;
    0.486 kt − 0.182 s, at least 0.1, above.

    Parameters
    ----------
    clearness
        Clearness index kt. [-]
    elevation
        Elevation of the sun above the horizon. [°]

    Returns
    -------
    fraction
        Diffuse over global horizontal irradiance. [-]

    References
    ----------
    Reindl et al. (1990).

    Examples
    --------
    >>> print(reindl_diffuse_fraction(0.5, 30).round(3))
    0.614
    """
    kt, s = np.asarray(clearness, float), np.sin(np.radians(np.asarray(elevation)))
    overcast = np.minimum(1.020 - 0.254 * kt + 0.0123 * s, 1)
    mixed = np.clip(1.400 - 1.749 * kt + 0.177 * s, 0.1, 0.97)
    return np.select([kt <= 0.3, kt < 0.78], [overcast, mixed], np.maximum(0.486 * kt - 0.182 * s, 0.1))[()]


def shadow_band_factor(width_over_radius: float, latitude: float, declination: ArrayLike) -> Floats:
    """What a diffuse reading under a shadow band is multiplied by: 1 / (1 − X) (Drummond 1956).

    X = 2b/(πr) cos³δ (ωs sin φ sin δ + cos φ cos δ sin ωs), with ωs the hour angle of sunset.

    Parameters
    ----------
    width_over_radius
        The band's width b over its radius r. [-]
    latitude
        Latitude φ, north positive. [°]
    declination
        Declination of the sun, δ. [°]

    Returns
    -------
    factor
        1 or more. [-]

    References
    ----------
    Drummond (1956).

    Examples
    --------
    >>> print(shadow_band_factor(0.2, 40, 23.45).round(3))
    1.128
    """
    phi, delta = np.radians(latitude), np.radians(np.asarray(declination))
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(delta), -1, 1))
    path = sunset * np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.sin(sunset)
    return 1 / (1 - 2 * width_over_radius / np.pi * np.cos(delta) ** 3 * path)


def without_shadow_band(dhi: Floats, sun: Sun, width_over_radius: float, latitude: float) -> Floats:
    """The diffuse irradiance that the band hid, added back."""
    declination = np.degrees(solarposition.declination_spencer71(np.arange(1, 367)))
    return dhi * shadow_band_factor(width_over_radius, latitude, declination)[sun.day_of_year - 1]

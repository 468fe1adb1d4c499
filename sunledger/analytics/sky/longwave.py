"""The long-wave sky."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from sunledger.analytics.numerics.arrays import Floats, floats
from sunledger.analytics.numerics.runs import nearby_sum
from sunledger.analytics.sky.geometry import Sun

USUAL_HUMIDITY = 0.6
USUAL_CLEARNESS = 0.5


def sky_temperature(ambient: ArrayLike, relative_humidity: ArrayLike, clearness: ArrayLike) -> Floats:
    """The radiant temperature of the sky: Tsky = 94 + 12.6 ln e − 13 kt + 0.341 Ta, in K with e in Pa.

    The vapour pressure e comes from the humidity by the Magnus formula.

    Parameters
    ----------
    ambient
        Air temperature Ta. [°C]
    relative_humidity
        From 0 to 1. [-]
    clearness
        The day's clearness index kt, as from `daily_clearness`. [-]

    Returns
    -------
    temperature
        Tsky. [°C]

    References
    ----------
    Aubinet (1994).

    Examples
    --------
    >>> print(sky_temperature(20, 0.514, 0.6).round(1))
    2.3
    """
    air, humidity, kt = floats(ambient, relative_humidity, clearness)
    vapour = np.maximum(humidity, 0.01) * 610.94 * np.exp(17.625 * air / (air + 243.04))
    return 94 + 12.6 * np.log(vapour) - 13 * kt + 0.341 * (air + zero_Celsius) - zero_Celsius


def radiant_temperature(longwave: ArrayLike) -> Floats:
    """The sky temperature in °C that a horizontal pyrgeometer's reading in W/m² stands for."""
    return (np.asarray(longwave, float) / Stefan_Boltzmann) ** 0.25 - zero_Celsius


def net_longwave(sky: ArrayLike, ambient: ArrayLike, tilt: ArrayLike) -> Floats:
    """Net long-wave irradiance in a plane: L = E_L − σTa⁴ = σ (Tsky⁴ − Ta⁴) (1 + cos β) / 2.

    The ground is at the temperature of the air.

    Parameters
    ----------
    sky
        Radiant temperature of the sky. [°C]
    ambient
        Air temperature Ta. [°C]
    tilt
        Tilt of the plane from the horizontal. [°]

    Returns
    -------
    longwave
        L, negative under a sky colder than the air. [W/m²]

    References
    ----------
    ISO 9806:2017.

    Examples
    --------
    >>> print(net_longwave(0, 20, tilt=0).round())
    -103.0
    """
    sky_view = (1 + np.cos(np.radians(np.asarray(tilt)))) / 2
    sky_squared, air_squared = ((celsius + zero_Celsius) ** 2 for celsius in floats(sky, ambient))
    return sky_view * Stefan_Boltzmann * (sky_squared**2 - air_squared**2)


def daily_clearness(ghi: ArrayLike, sun: Sun, per_day: int) -> Floats:
    """The clearness index of the 24 hours around each sample, so that nights have one too.

    Parameters
    ----------
    ghi
        Global horizontal irradiance, a regular series with NaN in its gaps. [W/m²]
    sun
        The sun at each sample, from `sun_position`.
    per_day
        Number of samples in a day.

    Returns
    -------
    clearness
        From 0 to 1; NaN where those hours have no reading by day. [-]
    """
    horizontal = np.asarray(ghi, float)
    known = np.isfinite(horizontal)

    def total(values: Floats) -> Floats:
        return nearby_sum(np.where(known, values, 0), (per_day - 1) // 2, per_day // 2)

    top = total(sun.dni_extra * sun.cos_zenith)
    return np.where(top > 0, np.clip(total(horizontal) / np.maximum(top, 1e-9), 0, 1), np.nan)

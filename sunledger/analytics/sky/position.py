"""Where the sun stands. Angles are in degrees."""

import numpy as np
import pandas as pd
import pvlib
from numpy.typing import ArrayLike

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.sky.geometry import Sun


def sun_position(time: ArrayLike, latitude: float, longitude: float, elevation: float = 0.0) -> Sun:
    """Where the sun stands, by pvlib's `ephemeris`: within 0.01° of SPA at a tenth of its cost.

    Parameters
    ----------
    time
        A series of instants in UTC, without a zone. For means, give the middle of each interval.
    latitude
        Latitude, north positive. [°]
    longitude
        Longitude, east positive. [°]
    elevation
        Height above sea level, for the refraction. [m]

    Returns
    -------
    sun
        Its apparent position and irradiance at each instant.

    Examples
    --------
    At noon of the June solstice, the zenith angle is the latitude less 23.4°.

    >>> sun_position(["2020-06-21T12:00"], latitude=50, longitude=0).zenith.round(1)
    array([26.6])
    """
    index = pd.DatetimeIndex(np.asarray(time), tz="UTC")
    pressure = pvlib.atmosphere.alt2pres(elevation)
    position = pvlib.solarposition.ephemeris(index, latitude, longitude, pressure=pressure)
    day = index.day_of_year.to_numpy()
    dni_extra = pvlib.irradiance.get_extra_radiation(np.arange(1, 367))[day - 1]
    return Sun(position["apparent_zenith"].to_numpy(), position["azimuth"].to_numpy(), dni_extra, day)


def noon_zenith(days: ArrayLike, latitude: float) -> Floats:
    """The sun's zenith angle at noon on days that count from 1970, to half a degree."""
    day_of_year = np.asarray(days, float) % 365.2425 + 1
    return np.abs(latitude - np.degrees(pvlib.solarposition.declination_spencer71(day_of_year)))

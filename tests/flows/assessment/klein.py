"""Klein's correlation beside the utilizability of the series that its monthly means come from."""

import numpy as np

from sunledger.analytics.assessment.exposure import Mounting, SeriesExposure
from sunledger.analytics.assessment.means import MONTH_DAYS, MeansExposure
from sunledger.analytics.assessment.rating import rate
from sunledger.analytics.assessment.weather import Months
from sunledger.analytics.assessment.yields import assess
from sunledger.catalog.library import find_collector


def klein_and_direct(weather, collector, temperature):
    """Both yields of one year, facing south at the latitude's tilt under an isotropic sky."""
    mounting = Mounting(round(weather.latitude), 180, "isotropic")
    rated = rate(collector, find_collector(collector), "aperture")
    direct = assess(SeriesExposure(weather, mounting), rated, temperature)
    ghi = Months(weather, np.isfinite(weather.ghi)).total(weather.ghi)[0] / 1000 / MONTH_DAYS
    air = [month.ambient_temperature_c for month in direct.months]
    return assess(MeansExposure(weather.latitude, ghi, air, mounting), rated, temperature), direct

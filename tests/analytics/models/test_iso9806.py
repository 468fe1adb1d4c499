import numpy as np
import pytest

from sunledger.analytics import models
from sunledger.catalog.collector import IsoParameters


def test_every_term_by_hand():
    p = IsoParameters(0.8, 0.9, a1=3, a2=0.01, a3=0.5, a4=0.4, a5=8000, a6=0.01, a7=0.05, a8=1e-7)
    c = models.Conditions(
        beam=700,
        diffuse=200,
        modifier=0.95,
        ambient=10,
        mean_temperature=60,
        slope=0.002,
        wind=5,
        longwave=-100,
    )
    parts = models.terms(p, c)
    assert (parts.optical, parts.thermal, parts.wind) == pytest.approx((676, -150 - 25 - 0.625, -50 - 18))
    assert (parts.longwave, parts.capacity) == pytest.approx((-40 + 10, -16))
    assert models.quasi_dynamic(p, c) == pytest.approx(386.375)


def test_unknown_wind_is_the_standards_and_unknown_sun_stays_unknown():
    p = IsoParameters(0.8, a1=3, a3=0.5)
    c = models.Conditions(
        beam=np.array([500, np.nan]), diffuse=0, ambient=10, mean_temperature=60, wind=np.nan, longwave=np.nan
    )
    np.testing.assert_allclose(models.quasi_dynamic(p, c), [250, np.nan])

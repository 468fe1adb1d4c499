import numpy as np
import pytest

from sunledger.analytics import models
from sunledger.analytics.assessment import critical_irradiance, klein_utilizability, utilizability
from sunledger.catalog.collector import IsoParameters
from sunledger.catalog.library import find_collector


@pytest.mark.parametrize(("collector", "published"), [("zlateva-flat-plate", 362), ("zlateva-tube", 142)])
def test_critical_irradiance_of_zlateva(collector, published):
    p = find_collector(collector).parameters("aperture")
    assert critical_irradiance(p, 80, -0.4) == pytest.approx(published, abs=0.5)


def test_the_curve_gains_nothing_at_the_critical_irradiance():
    p = IsoParameters(eta0_b=0.8, kd=0.9, a1=3, a2=0.02, a8=1e-8)
    assert models.curve(p, critical_irradiance(p, 90, 10), 90, 10) == pytest.approx(0, abs=1e-9)
    assert critical_irradiance(p, 10, 20) == 0


def test_direct_utilizability_leaves_out_what_is_unknown():
    # By hand: (0 + 200 + 600) / (100 + 400 + 800).
    assert utilizability([100, 400, 800, np.nan, 900], [200, 200, 200, 200, np.nan]) == pytest.approx(8 / 13)
    assert np.isnan(utilizability([0, 0], 100))


def test_klein_by_hand():
    # At K = 0.5: a = −0.68475, b = −0.819, c = 0.411. The misprinted 9.217 would give 0.431.
    assert klein_utilizability(0.5, 0.9, 0.5) == pytest.approx(np.exp(-1.42185 * 0.60275))


@pytest.mark.parametrize("clearness", [0.05, 0.3, 0.5, 0.9])
def test_klein_falls_from_one_in_any_climate(clearness):
    shares = klein_utilizability(clearness, 0.8, np.linspace(0, 20, 100))
    assert shares[0] == 1
    assert np.all(np.diff(shares) <= 0)

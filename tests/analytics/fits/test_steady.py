import numpy as np
import pytest

from sunledger.analytics import fits
from tests.analytics.fits import planted

# Zambolin & Del Col (2010), Table 6: daily efficiency and reduced temperature of flat plate and tubes.
TABLE_6 = np.array(
    [
        [0.69, -0.009, 0.60, -0.010],
        [0.65, 0.004, 0.58, 0.003],
        [0.67, -0.008, 0.59, -0.009],
        [0.62, 0.013, 0.59, 0.013],
        [0.62, 0.007, 0.57, 0.007],
        [0.61, 0.018, 0.58, 0.018],
        [0.57, 0.024, 0.55, 0.024],
        [0.48, 0.045, 0.54, 0.046],
        [0.40, 0.066, 0.52, 0.068],
        [0.50, 0.039, 0.54, 0.039],
        [0.44, 0.056, 0.52, 0.057],
        [0.44, 0.050, 0.52, 0.052],
        [0.41, 0.060, 0.51, 0.062],
        [0.37, 0.068, 0.50, 0.070],
        [0.08, 0.156, 0.42, 0.160],
        [0.30, 0.085, 0.47, 0.088],
        [-0.07, 0.185, 0.39, 0.191],
        [0.30, 0.082, 0.48, 0.084],
        [-1.09, 0.496, 0.04, 0.512],
    ]
)


@pytest.mark.parametrize(("column", "eta0", "c"), [(0, 0.653, 3.90), (2, 0.583, 1.07)])
def test_the_daily_lines_of_table_6(column, eta0, c):
    # Ordinary least squares on the 18 days below 0.2 m² K/W. The paper's own lines used more days.
    fit = fits.fit_daily_line(TABLE_6[:, column], TABLE_6[:, column + 1])
    assert fit.points == 18
    assert fit.parameters == {"eta0": pytest.approx(eta0, abs=5e-4), "c": pytest.approx(c, abs=5e-3)}


def test_days_that_are_all_alike_give_no_line():
    with pytest.raises(fits.TooLittleData, match="differ too little"):
        fits.fit_daily_line(np.random.default_rng(0).normal(0.5, 0.02, 50), np.full(50, 0.05))


def test_the_steady_state_fit_recovers_a_planted_curve():
    fit = planted.field(0, noise=0).fit_steady_state()
    assert fit.parameters == pytest.approx(
        {name: planted.PLANTED[name] for name in ("eta0_hem", "a1", "a2")}, rel=1e-3
    )


def steady(name=None, index=0, value=0.0):
    """Eight steady periods of ten samples, with one value changed."""
    samples = {"poa_global": 900.0, "inlet_temperature": 50.0, "ambient": 20.0, "flow": 1.0}
    periods = {"diffuse_share": 0.15, "aoi": 10.0, "wind": 3.0}
    inputs = {key: np.full(80, x) for key, x in samples.items()} | {
        key: np.full(8, x) for key, x in periods.items()
    }
    if name:
        inputs[name][index] = value
    return np.flatnonzero(fits.steady_periods(**inputs)).tolist()


@pytest.mark.parametrize(
    ("name", "within", "beyond"),
    [
        ("poa_global", 940, 960),
        ("inlet_temperature", 50.09, 50.12),
        ("ambient", 21.4, 21.7),
        ("flow", 1.009, 1.012),
    ],
)
def test_a_swing_beyond_en_12975_costs_its_period_and_the_two_after(name, within, beyond):
    assert steady(name, 35, within) == steady() == [2, 3, 4, 5, 6, 7]
    assert steady(name, 35, beyond) == [2, 6, 7]


@pytest.mark.parametrize(
    ("name", "value"), [("diffuse_share", 0.31), ("aoi", 21), ("wind", 1.9), ("wind", 4.1)]
)
def test_conditions_outside_en_12975_cost_their_period(name, value):
    assert steady(name, 3, value) == [2, 4, 5, 6, 7]

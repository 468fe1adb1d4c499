from dataclasses import replace

import numpy as np
import pytest

from sunledger.analytics import fits, models
from sunledger.catalog.collector import Collector
from tests.analytics.fits import planted


@pytest.mark.parametrize("fit", [planted.Field.fit_quasi_dynamic, planted.Field.fit_dynamic])
def test_exact_data_gives_the_planted_parameters_back(fit):
    found = fit(planted.field(0, days=40, noise=0))
    assert found.parameters == pytest.approx(
        {name: planted.PLANTED[name] for name in found.parameters}, rel=1e-3, abs=1e-9
    )
    assert found.estimates["a6"].status == "dropped"


def test_intervals_cover_the_truth_despite_serial_correlation():
    # benchmarks/fit_coverage.py does this for every fit and more seeds.
    found = [planted.field(seed).fit_quasi_dynamic() for seed in range(40)]
    assert 0.91 < np.mean([hit for fit in found for hit in planted.covered(fit).values()]) < 0.99
    width = np.mean([np.diff(fit.estimates["a5"].ci95) / 2 for fit in found])
    assert width < 1.6 * 1.96 * np.std([fit.parameters["a5"] for fit in found])


def test_a_negative_a2_is_not_reported():
    estimate = planted.field(1).fit_quasi_dynamic(replace(planted.TRUTH, a2=-0.01)).estimates["a2"]
    assert (estimate.value, estimate.status, estimate.ci95[0]) == (0, "dropped", 0)


def test_calm_air_and_one_temperature_identify_neither_a3_nor_a1():
    field = planted.field(2)
    c = field.conditions
    fit = field.with_conditions(wind=c.wind / 10).fit_quasi_dynamic()
    assert fit.estimates["a3"] == fits.Estimate(0.0, None, "not_identifiable")
    assert "wind" in fit.note
    start = Collector(reference_area="gross", eta0_b=0.7, a1=4.2)
    fit = field.with_conditions(mean_temperature=c.ambient).fit_quasi_dynamic(start=start)
    assert fit.estimates["a1"] == fits.Estimate(pytest.approx(4.2), None, "not_identifiable")
    assert fit.parameters["eta0_b"] == pytest.approx(0.78, abs=0.02)


def test_unglazed_terms_are_recovered():
    truth = replace(planted.TRUTH, a1=12, a2=0, a3=2.0, a4=0.5, a6=0.03)
    field = planted.field(3, noise=3)
    field = field.with_conditions(
        longwave=-70 + 35 * planted.wander(np.random.default_rng(3), len(field.noise), 0.9)
    )
    fit = field.fit_quasi_dynamic(
        truth, Collector(kind="unglazed", reference_area="gross", eta0_b=0.9, a1=10)
    )
    assert [fit.parameters[name] for name in ("a1", "a3", "a4", "a6")] == pytest.approx(
        [12, 2, 0.5, 0.03], rel=0.06
    )


def test_the_transversal_modifier_of_tubes_is_recovered_and_becomes_a_collector():
    field = planted.field(4, noise=2)
    across, along = field.angles.aoi, np.random.default_rng(4).uniform(0, 45, len(field.noise))
    tubes = Collector(
        kind="evacuated_tube", reference_area="gross", eta0_b=0.6, a1=1, b0=0.1, iam_polynomial=(0.6, -0.3)
    )
    field = replace(
        field.with_conditions(modifier=tubes.beam_modifier(across, across, along)),
        angles=fits.Angles(across, across, along),
    )
    fit = field.fit_quasi_dynamic(start=tubes.model_copy(update={"iam_polynomial": (0.0,)}))
    fitted, angles = fits.as_collector(fit), np.arange(0, 66.0, 5)
    np.testing.assert_allclose(
        fitted.beam_modifier(angles, angles, 20), tubes.beam_modifier(angles, angles, 20), atol=0.015
    )
    c = replace(field.conditions, modifier=fitted.beam_modifier(across, across, along))
    assert np.nanstd(
        models.quasi_dynamic(fitted.parameters(), c) - field.quasi_dynamic_heat()
    ) == pytest.approx(fit.rmse, rel=0.02)


def test_the_ranges_are_those_of_the_points_used():
    field = planted.field(5, days=20)
    difference = (field.conditions.mean_temperature - field.conditions.ambient)[field.running]
    for fit in (field.fit_quasi_dynamic(), field.fit_dynamic()):
        assert fit.points == field.running.sum()
        assert fit.ranges["temperature_difference"] == pytest.approx((difference.min(), difference.max()))


def test_one_day_is_too_little():
    with pytest.raises(fits.TooLittleData, match="needs 100"):
        planted.field(6, days=1).fit_quasi_dynamic()

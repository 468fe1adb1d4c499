"""The `dynamic` and `network` models."""

from dataclasses import replace

import numpy as np
import pytest

from sunledger.analytics import models
from sunledger.analytics.models.convection import madrid_nusselt
from sunledger.analytics.models.network import node_capacities
from sunledger.catalog.collector import IsoParameters
from sunledger.catalog.library import find_collector

P = IsoParameters(0.78, 0.9, a1=3.0, a2=0.012, a5=8000.0)
BUILD = find_collector("viessmann-vitosol-100").construction
MADRID = find_collector("viessmann-vitosol-100-madrid").construction


def day(step):
    """Sun and flow that change on the hour: a start, a cloud, stagnation, a restart and a stop."""
    hour = np.arange(24 * 3600 // step) * step // 3600
    sun = 1000 * np.maximum(-np.cos(2 * np.pi * hour / 24), 0) * np.where(hour == 10, 0.3, 1)
    return sun, np.where(np.isin(hour, [8, 9, 10, 11, 14, 15, 16]), 25.0, 0.0)


def run_dynamic(sun, rate, step, p=P, inlet=45.0, **options):
    return models.dynamic(p, models.Conditions(beam=sun, diffuse=0, ambient=15), inlet, rate, step, **options)


def run_network(sun, rate, step, build=BUILD, inlet=45.0, **options):
    options = {"ambient": 15, "sky_temperature": 0, "tilt": 40} | options
    return models.network(
        build,
        absorbed=0.85 * np.asarray(sun),
        inlet_temperature=inlet,
        capacity_rate=rate,
        step=step,
        **options,
    )


def heat(run):
    return run.heat if hasattr(run, "heat") else run.useful


both = pytest.mark.parametrize("model", [run_dynamic, run_network])


@pytest.mark.parametrize("step", [60, 600, 3600])
def test_dynamic_closes_its_energy_balance(step):
    # The loss is worked out afresh from the temperatures, and the storage from the last state.
    sun, rate = (values[: 13 * 3600 // step] for values in day(step))
    run = run_dynamic(sun, rate, step, replace(P, a2=0))
    carried = (rate * (run.outlet_temperature - 45)).sum() * step
    lost = 3.0 * (run.mean_temperature - 15).sum() * step
    stored = 8000 * (run.state.mean(axis=1) - 15) @ [0.7, 0.3]
    assert stored > 0.05 * carried
    assert carried + lost + stored == pytest.approx(0.78 * sun.sum() * step, rel=1e-6)
    run = run_dynamic(sun, rate, step)
    np.testing.assert_allclose(run.heat + run.loss + run.stored, run.gain, atol=1e-6)


@pytest.mark.parametrize("build", [BUILD, MADRID])
@pytest.mark.parametrize("step", [60, 600, 3600])
def test_network_closes_its_energy_balance(step, build):
    sun, rate = (values[: 13 * 3600 // step] for values in day(step))
    run = run_network(sun, rate, step, build, state=[15] * 4)
    stored = np.dot(node_capacities(build), run.state - 15)
    assert run.stored.sum() * step == pytest.approx(stored)
    assert (run.useful + run.top_loss + run.back_loss).sum() * step + stored == pytest.approx(
        0.85 * sun.sum() * step, rel=1e-6
    )


@both
def test_heat_converges_as_the_step_shrinks(model):
    def hourly(step):
        return heat(model(*day(step), step, max_step=step)).reshape(24, -1).mean(axis=1)

    errors = [np.abs(hourly(step) - hourly(2)).max() for step in (3600, 600, 60, 15)]
    assert errors == sorted(errors, reverse=True)
    assert errors[2] < 0.2 * errors[1]
    assert errors[3] < 0.5


@both
@pytest.mark.parametrize("step", [60, 600, 3600])
def test_wild_inputs_stay_between_sky_and_stagnation(model, step):
    rng = np.random.default_rng(2)
    sun, rate = rng.choice([0, 1100.0], 3000), rng.choice([0, 0.01, 5, 300.0], 3000)
    run = model(sun, rate, step, max_step=step)
    temperature = run.outlet_temperature if model is run_dynamic else run.absorber_temperature
    assert 0 < temperature.min() < temperature.max() < 230


@both
def test_the_state_carries_across_blocks(model):
    sun, rate = day(600)
    first = model(sun[:77], rate[:77], 600)
    second = model(sun[77:], rate[77:], 600, state=first.state)
    np.testing.assert_allclose(np.r_[heat(first), heat(second)], heat(model(sun, rate, 600)), atol=1e-9)


@both
def test_a_gap_is_no_heat_of_zero_and_costs_only_itself(model):
    sun, rate = np.full(30, 800.0), np.full(30, 25.0)
    sun[10:15] = np.nan
    result = heat(model(sun, rate, 600))
    assert np.isnan(result[10:15]).all()
    np.testing.assert_allclose(result[15:], result[9], rtol=1e-3)
    assert heat(model([800], [0.0], 600, inlet=np.nan)) == 0


def test_dynamic_settles_on_the_iso_equation_with_all_its_terms():
    p = IsoParameters(0.8, 0.9, a1=6, a2=0.01, a3=0.5, a4=0.4, a5=8000, a6=0.01, a7=0.05, a8=1e-7)
    c = models.Conditions(
        beam=np.array([700.0]), diffuse=200, modifier=0.95, ambient=10, wind=5, longwave=-100
    )
    run = models.dynamic(p, c, 40, 80, 600)
    mean = (40 + run.outlet_temperature) / 2
    assert run.heat == pytest.approx(models.quasi_dynamic(p, replace(c, mean_temperature=mean)), rel=2e-3)


@pytest.mark.parametrize("rate", [3.0, 10.0, 50.0])
def test_dynamic_gives_hottel_and_whilliers_heat_at_any_flow(rate):
    removal = rate / 3 * (1 - np.exp(-3 / rate))
    assert run_dynamic([900], rate, 600, replace(P, a2=0)).heat == pytest.approx(
        removal * (0.78 * 900 - 3 * 30), rel=2e-3
    )


def test_dynamic_stagnates_at_the_curves_root_and_cools_with_a5_over_a1():
    assert run_dynamic([1000], 0, 600).mean_temperature == pytest.approx(15 + max(np.roots([0.012, 3, -780])))
    cooled = run_dynamic(np.zeros(100), 0, 8000 / 3 / 100, replace(P, a2=0), state=115).state
    assert cooled.mean() - 15 == pytest.approx(100 / np.e, rel=0.02)


def test_the_network_of_table_1_comes_near_its_collectors_certificate():
    # Nothing of the curve 0.85 − 4.07 T* − 0.007 G T*² goes into the network but its 0.85.
    for inlet in (15, 50, 85):
        run = run_network([1000 / 0.95], 50.0, 600, inlet=inlet, sky_temperature=5)
        difference = run.fluid_temperature - 15
        assert run.useful == pytest.approx(850 - 4.07 * difference - 0.007 * difference**2, abs=25)
    assert run.absorber_temperature > run.fluid_temperature > run.glass_temperature > run.box_temperature > 15


def test_wind_cools_the_glass_by_speed_and_direction():
    def glass(wind, angle):
        return run_network([1000], 50.0, 600, MADRID, inlet=70, wind=wind, wind_angle=angle).glass_temperature

    assert glass(0, 0) > glass(6, 0) > glass(6, 90)


def test_the_madrid_wind_correlations_by_hand():
    # Equations 4 to 7 at 3 m/s and 300 K.
    def by_hand(c, n, size):
        return c * (3 * size / 15.89e-6) ** n * 0.71 ** (1 / 3) * 0.0263 / size

    glass, back = models.wind_coefficients(3, np.array([90, 0]), 300, 1.139, 2.39, "rodriguez-hidalgo")
    assert glass == pytest.approx([by_hand(1.109, 0.526, 1.139), by_hand(17.258, 0.325, 2.39)])
    assert back == pytest.approx([by_hand(2.085, 0.484, 1.139), by_hand(71.21, 0.194, 2.39)])


def test_air_gap_correlations_by_hand():
    assert models.hollands_nusselt(20_000.0, 45.0) == pytest.approx(2.46, abs=0.005)
    assert models.hollands_nusselt(-5000.0, 45.0) == 1
    assert madrid_nusselt(50_000.0) == pytest.approx(3.3325 - 2.2765 + 1.004)


def test_diffuse_light_enters_at_its_effective_angles():
    # At 40° these are 56.5° and 71.2°; equation 3 then gives 0.8204 and 0.5367.
    assert models.network_absorbed(0.76, 500, 100, 10, 40, 0.221) == pytest.approx(
        0.76 * (500 + 82.04 + 5.367), abs=0.02
    )


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="a5"):
        run_dynamic([0], 0, 60, replace(P, a5=None))
    with pytest.raises(ValueError, match="seconds"):
        run_dynamic([0], 0, 0)
    with pytest.raises(ValueError, match="series in time"):
        run_dynamic(np.zeros((2, 2)), 0, 60)

from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pvlib
import pytest

from sunledger.analytics import sky
from sunledger.analytics.sky import separation
from sunledger.catalog.variables.modelled import SKY_ROUTES

SENSORS = ("ghi", "dhi", "dni", "poa_global", "poa_beam", "poa_diffuse")


@pytest.fixture(scope="module")
def year():
    """pvlib's typical year of Greensboro, and pvlib's own Perez irradiance on a plane at 35°."""
    data, site = pvlib.iotools.read_tmy3(
        Path(pvlib.__file__).parent / "data" / "723170TYA.CSV", coerce_year=1990
    )
    time = data.index - pd.Timedelta("30min")
    position = pvlib.solarposition.ephemeris(time, site["latitude"], site["longitude"])
    zenith, azimuth = position["apparent_zenith"].to_numpy(), position["azimuth"].to_numpy()
    sun = sky.Sun(
        zenith, azimuth, pvlib.irradiance.get_extra_radiation(time).to_numpy(), time.day_of_year.to_numpy()
    )
    dni, dhi = data["dni"].to_numpy(float) * (zenith < 87), data["dhi"].to_numpy(float) * (zenith < 90)
    ghi = dhi + dni * sun.cos_zenith

    def by_pvlib(model):
        parts = pvlib.irradiance.get_total_irradiance(
            35, 180, zenith, azimuth, dni, ghi, dhi, sun.dni_extra, albedo=0.2, model=model
        )
        return {name: np.nan_to_num(values) for name, values in parts.items()}

    plane = by_pvlib("perez")
    readings = dict(
        zip(
            SENSORS,
            (ghi, dhi, dni, plane["poa_global"], plane["poa_direct"], plane["poa_diffuse"]),
            strict=True,
        )
    )
    return SimpleNamespace(sun=sun, time=time, readings=readings, by_pvlib=by_pvlib, **readings)


def plane_from(year, *sensors, **options):
    return sky.in_plane(year.sun, 35, 180, **{name: year.readings[name] for name in sensors}, **options)


@pytest.mark.parametrize("model", ["isotropic", "klucher", "haydavies", "perez"])
def test_transposition_is_pvlibs(year, model):
    plane, reference = plane_from(year, "ghi", "dhi", transposition=model), year.by_pvlib(model)
    for part, name in (
        (plane.beam, "poa_direct"),
        (plane.sky, "poa_sky_diffuse"),
        (plane.ground, "poa_ground_diffuse"),
    ):
        np.testing.assert_allclose(part, reference[name], atol=0.5)
    assert plane.modelled.all()


@pytest.mark.parametrize(
    ("sensors", "route", "beam_error"),
    [
        (("poa_beam", "poa_diffuse"), "measured_components", 1e-6),
        (("poa_global", "poa_diffuse"), "measured_components", 1e-6),
        (("ghi", "dni"), "global_and_dni", 1e-6),
        (("poa_global", "dni"), "global_and_dni", 1e-6),
        (("ghi", "dhi", "poa_global"), "global_and_diffuse", 0.01),
        (("ghi",), "global_horizontal", 40),
        (("poa_global",), "tilted_pyranometer", 50),
    ],
)
def test_each_route_is_recorded_and_finds_the_beam(year, sensors, route, beam_error):
    plane = plane_from(year, *sensors)
    assert {SKY_ROUTES[code] for code in plane.route} == {route}
    assert np.sqrt(np.mean((plane.beam - year.poa_beam) ** 2)) < beam_error
    assert plane.total.sum() == pytest.approx(year.poa_global.sum(), rel=0.01)


@pytest.mark.parametrize("sensors", [*combinations(SENSORS, 1), *combinations(SENSORS, 2), SENSORS])
def test_parts_sum_to_the_total_whatever_sensors_fail_or_disagree(year, sensors):
    rng = np.random.default_rng(1)
    size = len(year.ghi)
    readings = {
        name: np.where(
            rng.random(size) < 0.3,
            np.nan,
            year.readings[name] * rng.uniform(0, 1.5, size) + rng.normal(0, 5, size),
        )
        for name in sensors
    }
    plane = sky.in_plane(year.sun, 35, 180, **readings)
    np.testing.assert_allclose(plane.beam + plane.sky + plane.ground, plane.total, atol=1e-9)
    np.testing.assert_array_equal(np.isnan(plane.total), plane.route == 0)
    assert not any((part < -1e-9).any() for part in (plane.beam, plane.sky, plane.ground))
    if "poa_global" in readings:
        measured = np.isfinite(readings["poa_global"])
        np.testing.assert_array_equal(plane.total[measured], readings["poa_global"][measured].clip(0))
        assert not plane.modelled[measured].any()


def test_a_dead_horizontal_sensor_does_not_turn_sunshine_into_diffuse(year):
    plane = sky.in_plane(year.sun, 35, 180, ghi=np.zeros_like(year.ghi), poa_global=year.poa_global)
    bright = year.poa_global > 50
    assert {SKY_ROUTES[code] for code in plane.route[bright]} == {"tilted_pyranometer"}
    np.testing.assert_allclose(plane.beam[bright], plane_from(year, "poa_global").beam[bright])


@pytest.mark.parametrize("has_table", [True, False])
def test_dirint_is_pvlibs(year, has_table, monkeypatch):
    if not has_table:
        public = {name: value for name, value in vars(pvlib.irradiance).items() if name[0] != "_"}
        monkeypatch.setattr(separation, "irradiance", SimpleNamespace(**public))
    reference = pvlib.irradiance.dirint(
        pd.Series(year.ghi, year.time), pd.Series(year.sun.zenith, year.time), year.time
    )
    high = year.sun.zenith < 70
    np.testing.assert_allclose(sky.separate(year.ghi, year.sun)[high], reference[high], atol=1e-6)


def test_a_lone_reading_between_gaps_still_has_beam(year):
    noon = np.argmax(year.ghi)
    dni = sky.separate(np.where(np.arange(len(year.ghi)) == noon, year.ghi, np.nan), year.sun)
    assert dni[noon] > 600
    assert np.isnan(np.delete(dni, noon)).all()


def test_a_site_fit_learns_a_planted_season_and_ranks_first_on_other_days(year):
    # Planted: a sky far hazier in summer than any published correlation expects.
    dni = year.dni * np.where(np.abs(year.sun.day_of_year - 172) < 45, 0.6, 1)
    even = year.sun.day_of_year % 2 == 0
    site = sky.fit_site(year.ghi, np.where(even, dni, np.nan), year.sun)
    best, second, *_ = sky.rank_separation(year.ghi, np.where(even, np.nan, dni), year.sun, site).models
    assert best.model == "site"
    assert best.rmse_w_m2 < 0.7 * second.rmse_w_m2
    assert sky.fit_site(year.ghi[:200], dni[:200], year.sun[np.arange(200)]) is None


@pytest.mark.parametrize("model", ["isotropic", "perez"])
def test_the_planted_transposition_ranks_first(year, model):
    best = sky.rank_transposition(
        year.ghi, year.dni, year.by_pvlib(model)["poa_global"], year.sun, 35, 180
    ).models[0]
    assert (best.model, best.rmse_w_m2) == (model, pytest.approx(0, abs=0.1))


def test_an_unknown_model_lists_the_known(year):
    with pytest.raises(ValueError, match="erbs, reindl, dirint"):
        plane_from(year, "ghi", separation="disc")
    with pytest.raises(ValueError, match="haydavies"):
        plane_from(year, "ghi", transposition="hay")

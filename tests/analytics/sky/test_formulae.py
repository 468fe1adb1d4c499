import numpy as np
import pvlib
import pytest

from sunledger.analytics import sky


def test_aubinets_sky_temperature():
    # By hand: 293.15 K, 1,200 Pa and kt 0.6 give 275.5 K. Air at 20 °C saturates at 2,339 Pa.
    assert sky.sky_temperature(20, 1200 / 2339, 0.6) + 273.15 == pytest.approx(275.5, abs=0.1)


def test_a_wall_sees_half_the_cold_sky():
    assert sky.net_longwave(0, 20, np.array([0, 90])) == pytest.approx([-103.1, -51.55], abs=0.1)


def test_drummonds_shadow_band_factor():
    assert sky.shadow_band_factor(0.2, 40, 23.45) == pytest.approx(1.128, abs=5e-4)  # by hand
    assert sky.shadow_band_factor(0.2, -40, -23.45) == pytest.approx(1.128, abs=5e-4)
    assert sky.shadow_band_factor(0.2, 80, -23.45) == pytest.approx(1)  # polar night


def test_reindls_three_branches_by_hand():
    assert sky.reindl_diffuse_fraction([0.05, 0.2, 0.5, 0.85], 30) == pytest.approx(
        [1, 0.97535, 0.614, 0.3221]
    )


def test_projected_angles():
    assert sky.projected_angles(50, 180, 30, 180) == pytest.approx((0, 20), abs=1e-9)
    assert sky.projected_angles(50, 180, 30, 180, "horizontal") == pytest.approx((20, 0), abs=1e-9)
    squares = np.tan(np.radians(sky.projected_angles(55, 120, 35, 190))) ** 2
    assert squares.sum() == pytest.approx(np.tan(np.radians(pvlib.irradiance.aoi(35, 190, 55, 120))) ** 2)


@pytest.mark.parametrize(("sun_azimuth", "tilt", "azimuth"), [(180, 30, 180), (0, 30, 0), (90, -30, 270)])
def test_row_shade_north_south_and_on_a_tracker(sun_azimuth, tilt, azimuth):
    # By the sine rule, sun at 15° lights sin 15° / (0.5 sin 45°) of an inner row.
    inner = 1 - np.sin(np.radians(15)) / (0.5 * np.sin(np.radians(45)))
    shade = sky.row_shade(np.array([75, 30, 100]), sun_azimuth, tilt, azimuth, 0.5, 4)
    assert shade == pytest.approx([0.75 * inner, 0, 0])


def test_diffuse_masking_agrees_with_pvlibs_view_factors():
    sky_kept, ground_kept = sky.diffuse_masking(30, 0.7, rows=10**6)
    cosine = np.cos(np.radians(30))
    assert sky_kept * (1 + cosine) / 2 == pytest.approx(
        pvlib.bifacial.utils.vf_row_sky_2d_integ(30, 0.7), rel=1e-4
    )
    assert ground_kept * (1 - cosine) / 2 == pytest.approx(
        pvlib.bifacial.utils.vf_row_ground_2d_integ(30, 0.7), rel=0.01
    )  # pvlib's is a finite sum
    assert sky.diffuse_masking(30, 0.7, rows=1) == pytest.approx((1, 1))

import pytest

from sunledger.catalog.fluid import Fluid


def test_water_matches_the_steam_tables():
    # IAPWS-95 at 1 bar: 20 °C and 80 °C.
    water = Fluid.model_validate("water")
    assert water.density_at([20, 80]) == pytest.approx([998.2, 971.8], rel=1e-3)
    assert water.heat_capacity_at([20, 80]) == pytest.approx([4184, 4197], rel=2e-3)


@pytest.mark.parametrize("kind", ["propylene-glycol", "ethylene-glycol"])
def test_a_glycol_is_denser_than_water_holds_less_heat_and_goes_on_above_100(kind):
    glycol = Fluid(kind=kind, mass_fraction=0.4)
    assert 1020 < glycol.density_at(20) < 1060
    assert 3400 < glycol.heat_capacity_at(20) < 3800
    assert 0 < glycol.density_at(100) - glycol.density_at(130) < 30


def test_a_table_is_interpolated_and_continued_as_a_line():
    fluid = Fluid(density=[[0, 1000], [100, 950]], heat_capacity=[[20, 4000]])
    assert fluid.density_at([-20, 50, 140]) == pytest.approx([1010, 975, 930])
    assert fluid.heat_capacity_at(90) == 4000

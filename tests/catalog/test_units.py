import pytest

from sunledger.catalog.units import COMMON, by_pint, conversion, known_unit


@pytest.mark.parametrize(
    ("canonical", "unit"),
    [(canonical, unit) for canonical, units in COMMON.items() for unit in units if unit != "1"],
)
def test_the_table_agrees_with_pint(canonical, unit):
    ours, pints = COMMON[canonical][unit], by_pint(unit, canonical)
    assert (ours.scale, ours.offset) == pytest.approx((pints.scale, pints.offset))
    assert ours.per_interval == pints.per_interval


@pytest.mark.parametrize(
    ("unit", "canonical", "logged", "expected"),
    [
        ("°F", "degC", 212, 100),
        ("Deg C", "degC", 20, 20),
        ("W/m²", "W m-2", 800, 800),
        ("L/min", "m3 s-1", 60, 0.001),
        ("gpm", "m3 s-1", 60, 0.003785411784),  # the US gallon, by definition
        ("Btu/h", "W", 1, 0.293071),
    ],
)
def test_spellings(unit, canonical, logged, expected):
    to = conversion(unit, canonical)
    assert logged * to.scale + to.offset == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("unit", "canonical", "hint"),
    [
        ("kw", "W", "'kW'"),
        ("mW", "W", "'MW'"),
        ("kg/h", "m3 s-1", "m3/s"),
        ("%", "degree", "deg"),
        ("9**9**9", "W", "W"),
    ],
)
def test_a_wrong_unit_is_refused_with_a_hint(unit, canonical, hint):
    with pytest.raises(ValueError, match=hint):
        conversion(unit, canonical)


def test_units_in_headers():
    texts = [" °C", "W/m^2", "meters/second", "m³/h", "KWH", "Bar", "TT140.5"]
    assert list(map(known_unit, texts)) == ["degC", "W/m2", "m/s", "m3/h", "kWh", None, None]

import pytest

from sunledger.errors import ConfigError
from tests.readers.helpers import read, values

POWER = {"power": ("P", "W")}


def column(*cells):
    return "time;P\n" + "".join(f"2021-06-20 10:{minute:02d};{cell}\n" for minute, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "2.5"], [1.234, 2.5]),
        (["1,234", "0.500"], [1234, 0.5]),
        (["1,234", "0,500"], [1.234, 0.5]),
        (["1.234", "1.234.000"], [1234, 1234000]),
        (["1.234,5", "1 234,5", "1\u202f234,5", "1'234,5"], [1234.5] * 4),
        (["1,5E+03", "−2,5", "(3,5)", "4,5-", "+５"], [1500, -2.5, -3.5, -4.5, 5]),
        (["on", "OFF", "true", "Aus"], [1, 0, 1, 0]),
        (["1.5", "", "NAN", "#N/A", "---", "#DIV/0!", "inf", "unavailable", "3.4e38"], [1.5] + [None] * 8),
    ],
)
def test_numbers_as_people_write_them(tmp_path, cells, expected):
    data = read(tmp_path, column(*cells), POWER)
    assert (values(data, "power"), data.problems) == (expected, ())


def test_a_mark_that_may_be_either_is_not_guessed(tmp_path):
    text = column("1.234", "987")
    with pytest.raises(ConfigError, match=r"sources\.log\.decimal: .*'1\.234'"):
        read(tmp_path, text, POWER)
    assert values(read(tmp_path, text, POWER, decimal=","), "power") == [1234, 987]
    assert values(read(tmp_path, text, POWER, decimal="."), "power") == [1.234, 987]
    assert values(read(tmp_path, text, POWER, siblings=[column("0,5")]), "power") == [1234, 987]


@pytest.mark.parametrize("cell", ["about 5", "1,2,3", "5 apples", "12:30"])
def test_other_text_is_reported(tmp_path, cell):
    data = read(tmp_path, column("1.5", cell), POWER)
    assert values(data, "power") == [1.5, None]
    assert f"line 3 ({cell!r}): not a number in column 'P'" in data.problems[0]


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("outlet_temperature", "degC", [88.8, None, None, None, None, 400]),
        ("poa_global", "W/m2", [88.8, None, 888.8, None, None, 400]),
        ("power", "W", [88.8, -88.8, 888.8, 7999, None, 400]),
    ],
)
def test_sentinels_are_judged_by_quantity(tmp_path, name, unit, expected):
    assert (
        values(read(tmp_path, column(88.8, -88.8, 888.8, 7999, -9999, 400), {name: ("P", unit)}), name)
        == expected
    )


def test_declared_missing_values(tmp_path):
    data = read(
        tmp_path, column(85, 1.5, 42, "open"), {"power": ("P", "W", {"missing": [85]})}, missing=[42, "open"]
    )
    assert (values(data, "power"), data.problems) == ([None, 1.5, None, None], ())


def test_readings_up_to_the_cut_off_are_zero(tmp_path):
    """By hand: 20 and 21 tenths of a kW are 2,000 and 2,100 W."""
    power = {"power": ("P", "kW", {"scale": 0.1, "cut_off": 20})}
    data = read(tmp_path, column(20, 3, -20, 21, -21, -9999), power)
    assert values(data, "power") == [0, 0, 0, 2100, -2100, None]


def test_a_counter_keeps_all_its_digits(tmp_path):
    rows = read(tmp_path, column("123456789012.5"), {"heat_counter": ("P", "kWh")}).rows
    assert rows["arrays.a.sensors.heat_counter"][0] == 123456789012.5


@pytest.mark.parametrize("between", ["", "---;---\n", "#2021-06-21 12:05;---\n"])
def test_dashes_for_missing_among_decimal_commas(tmp_path, between):
    text = f"time;T\n2021-06-21 12:00;1,5\n{between}2021-06-21 12:10;---\n2021-06-21 12:20;2,25\n"
    data = read(tmp_path, text)
    assert (values(data), data.problems) == ([1.5, None, 2.25], ())

"""Gaps, from logger files to findings."""

import pandas as pd

from tests.plants import add_file, daily, readings, run, summary

PLANT = """
latitude = 47
longitude = 15
timezone = "UTC"
[sources.logger]
files = "data/*.csv"
timezone = "UTC"
stamp = "start"
"""
ARRAY = """
[arrays.{0}]
gross_area = 10
tilt = 35
azimuth = 180
[arrays.{0}.sensors]
inlet_temperature = {{ column = "{0} in", unit = "degC" }}
outlet_temperature = {{ column = "{0} out", unit = "degC" }}
"""


def gaps(folder, times, missing=None):
    """Of three arrays. `missing` gives the time without readings for some of them."""
    for name in ("plants", "data"):
        (folder / name).mkdir()
    (folder / "plants/p.toml").write_text(PLANT + "".join(ARRAY.format(name) for name in "abc"))
    table = pd.DataFrame({f"{name} {end}": 40.0 for name in "abc" for end in ("in", "out")}, times)
    for name, rows in (missing or {}).items():
        table.loc[rows, [f"{name} in", f"{name} out"]] = None
    table.to_csv(folder / "data/log.csv", index_label="time")
    run(folder)
    found = summary(folder, "p")["findings"]
    return [(f["kind"], f["array"], f["start"][8:16], f["end"][8:16]) for f in found if "gap" in f["kind"]]


def test_fifty_minutes_of_readings_are_no_gap(tmp_path):
    assert gaps(tmp_path, pd.date_range("2024-06-14 11:00", periods=1500, freq="2s")) == []


def test_a_gap_keeps_to_its_array_and_to_time_without_readings(tmp_path):
    times = pd.date_range("2024-06-14", "2024-06-17 23:50", freq="10min")
    test_days = times[(times.hour >= 8) & (times.hour < 14)]
    found = gaps(tmp_path, test_days, dict.fromkeys("bc", slice("2024-06-16", None)))
    assert found == [
        ("daily_gaps", None, "14T14:00", "17T08:00"),
        ("data_gap", "b", "16T08:00", "17T14:00"),
        ("data_gap", "c", "16T08:00", "17T14:00"),
    ]


def test_rows_of_zeros_are_a_gap_and_no_rest_in_the_dark(roof):
    """Half an hour of six is missing from 24 kWh and from 4.8 kWh/m², and the day is known to lack it."""
    table = readings("2021-06-03", days=2)
    table.loc["2021-06-03 10:00":"2021-06-03 10:20"] = 0.0
    add_file(roof, "next.csv", table)
    run(roof)
    assert daily(roof, "heat_kwh")[2:] == [22, 24]
    for coverage in ("heat_day_coverage", "irradiance_day_coverage"):
        assert daily(roof, coverage)[2] < daily(roof, coverage)[3] == 1

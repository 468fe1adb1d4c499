"""Steps, stamps and flags. Expected values are by hand."""

import numpy as np
import pytest

from sunledger.catalog.variables.sensors import Quality
from tests.readers.helpers import make_plant, measured, ms, table

T0 = ms("2021-06-20T10:00")
MINUTE = 60_000
POWER = {"power": ("P", "W")}


def minutes(data):
    return ((data["time"].to_numpy().astype("datetime64[ms]").astype(np.int64) - T0) / MINUTE).tolist()


def power(time, watts, stamp="start", unit="W"):
    plant = make_plant({"power": ("P", unit)}, stamp=stamp)
    return measured(plant, table(plant, T0 + np.asarray(time) * MINUTE, power=watts))


@pytest.mark.parametrize("seconds", [1, 5, 45, 60, 600, 900, 3600])
@pytest.mark.parametrize(("stamp", "shift"), [("start", 0), ("end", -1), ("instant", 0)])
def test_rows_keep_their_step_and_start_their_interval(seconds, stamp, shift):
    data = power(np.arange(20) * seconds / 60 + 1e-9, np.arange(20), stamp)
    assert data.attrs["step_seconds"] == seconds
    assert minutes(data)[0] == pytest.approx(shift * seconds / 60)
    assert data["power"][0].to_numpy().tolist() == list(range(20))
    assert data.attrs["instant"] == (["arrays.a.sensors.power"] if stamp == "instant" else [])


def test_a_gap_stays_a_gap():
    data = power([0, 1, 2, 4, 5, 6, 7, 30, 31], 5)
    assert np.flatnonzero(data["power_flag"][0]).tolist() == [0, 1, 2, 4, 5, 6, 7, 30, 31]
    assert np.isnan(data["power"][0, 3])


@pytest.mark.parametrize("lag", [0, 0.5])
def test_jitter_loses_and_repeats_no_row(lag):
    time = np.arange(500) + lag + np.random.default_rng(1).uniform(-0.15, 0.15, 500)
    assert power(time, np.arange(500))["power"][0].to_numpy().tolist() == list(range(500))


@pytest.mark.parametrize("stamp", ["start", "end"])
@pytest.mark.parametrize(
    "lengths", [[10] * 30 + [1] * 60, [1] * 60 + [10] * 30, [15] * 20 + [10] * 20, [7] * 30]
)
def test_a_step_that_changes_or_fits_no_hour_keeps_the_energy(stamp, lengths):
    edges, watts = np.r_[0, np.cumsum(lengths)], np.arange(len(lengths)) + 1
    data = power(edges[:-1] if stamp == "start" else edges[1:], watts, stamp)
    assert minutes(data)[0] == 0
    assert data["power"].to_numpy().sum() * data.attrs["step_seconds"] / 60 == np.dot(lengths, watts)


def test_a_short_burst_is_averaged_into_the_usual_step():
    time = np.r_[np.arange(0, 300), 300 + np.arange(12) / 12, np.arange(301, 600)]
    data = power(time, np.r_[np.zeros(300), np.arange(12), np.zeros(299)])
    assert (data.attrs["step_seconds"], float(data["power"][0, 300])) == (60, 5.5)


def test_seconds_scattered_over_a_year_do_not_fill_the_memory():
    time = np.r_[np.arange(100) / 60, 250_000 + np.arange(100) / 60]
    assert power(time, 1).sizes["time"] <= 3_200_000


def test_hourly_rows_at_half_past():
    data = power(30 + 60 * np.arange(5), np.arange(5))
    assert (minutes(data)[:2], data["power"][0, :4].to_numpy().tolist()) == ([30, 60], [0, 0, 1, 1])


@pytest.mark.parametrize("stamp", ["end", "instant"])
def test_energy_per_interval_becomes_power(stamp):
    data = power([15, 30, 45, 120, 135], 3.6e6, stamp, "kWh")  # 1 kWh in a quarter of an hour
    assert minutes(data)[0] == 0
    assert set(data["power"][0].dropna("time").to_numpy()) == {4000}


def test_two_sources_with_their_own_steps_and_stamps():
    sensors = {"power": ("P", "W", {"source": "log"}), "ghi": ("G", "W/m2", {"source": "station"})}
    plant = make_plant(sensors, {"log": {"stamp": "start"}, "station": {"stamp": "end"}})
    rows = {
        "log": table(plant, T0 + MINUTE * np.arange(30), "log", power=1),
        "station": table(plant, T0 + MINUTE * np.array([10, 20, 30]), "station", ghi=[100, 200, 300]),
    }
    data = measured(plant, rows)
    assert data["ghi"].to_numpy().tolist() == [100] * 10 + [200] * 10 + [300] * 10
    assert data.attrs["logger_step_seconds"] == {"weather.ghi": 600}
    assert measured(plant, rows | {"station": rows["station"].clear()})["ghi"].isnull().all()


def test_steady_blanks_are_a_slower_sensor_and_scattered_ones_are_gaps():
    plant = make_plant(POWER | {"ghi": ("G", "W/m2"), "dni": ("B", "W/m2")}, stamp="start")
    slow, scattered = np.full((2, 100), np.nan)
    slow[::10], scattered[[3, 20, 28, 70]] = 1, 1
    data = measured(plant, table(plant, T0 + MINUTE * np.arange(100), power=1, ghi=slow, dni=scattered))
    assert (int(data["ghi"].count()), int(data["dni"].count())) == (100, 4)


def test_years_meet_without_overlap_or_hole():
    plant = make_plant(POWER, stamp="end")
    rows = table(plant, ms("2022-01-01") + 10 * MINUTE * np.arange(-2, 3), power=np.arange(5))
    assert [measured(plant, rows, year)["power"][0].to_numpy().tolist() for year in (2021, 2022)] == [
        [0, 1, 2],
        [3, 4],
    ]
    assert measured(plant, rows, 2020) is None


def test_a_slower_counter_is_interpolated_but_not_over_a_reset_or_a_gap():
    plant = make_plant(POWER | {"heat_counter": ("E", "kWh")}, stamp="end")
    counter = np.full(41, np.nan)
    counter[::2] = [100, 102, 104, 0, 2, *[np.nan] * 3, *range(10, 23)]
    data = measured(plant, table(plant, T0 + MINUTE * np.arange(41), power=1, heat_counter=counter))
    assert minutes(data)[0] == -1
    np.testing.assert_array_equal(
        data["heat_counter"][0, :11], [100, 101, 102, 103, 104, np.nan, 0, 1, 2, np.nan, np.nan]
    )


def test_wind_directions_are_averaged_as_angles():
    plant = make_plant({"wind_direction": ("D", "deg")}, stamp="start")
    time = T0 + MINUTE * np.r_[np.arange(100), 100, 100.2, 101]
    data = measured(plant, table(plant, time, wind_direction=[*[90] * 100, 350, 20, 90]))
    assert float(data["wind_direction"][100]) == pytest.approx(5, abs=1e-3)


def flags(name, readings, **keys):
    plant = make_plant({name: ("T", "degC", keys)})
    data = measured(plant, table(plant, T0 + MINUTE * np.arange(len(readings)), **{name: readings}))
    np.testing.assert_array_equal(data[name].squeeze(), np.float32(readings))
    return "".join(".gbaF"[Quality(flag)] for flag in data[f"{name}_flag"].squeeze().to_numpy())


def test_implausible_values_stay_with_their_reason():
    assert flags("inlet_temperature", [20, -61.5, np.nan, 412.3, 20]) == "gb.ag"
    assert flags("inlet_temperature", [20.1, 95.5], plausible=[20.1, 90]) == "ga"


@pytest.mark.parametrize(
    ("name", "readings", "expected"),
    [
        ("inlet_temperature", [31.2, 31.1, -12.3, -40, -40, 30.9, 31], "ggFFFgg"),  # a jump, and a mixed mean
        ("outlet_temperature", [80.2, 80.4, 200, 80.5, 80.6], "ggFgg"),
        ("ambient_temperature", [49.2, 49.7, 50, 50, 50, 49.8, 49.1], "ggFFFgg"),  # the top of the range
        ("outlet_temperature", [149.2, 149.7, 150, 150, 150, 150.3, 151], "ggggggg"),  # passing through
        ("ambient_temperature", [48, 49, 50, 50, 50, 49, 48], "ggggggg"),  # a sensor without decimals
        ("outlet_temperature", [20.5, 20.5, 80, 80, 80, 20.5, 20.5], "ggggggg"),  # an ordinary set point
    ],
)
def test_a_transmitter_at_the_end_of_its_range(name, readings, expected):
    assert flags(name, readings) == expected


def test_a_counter_is_not_interpolated_from_an_implausible_reading():
    plant = make_plant(POWER | {"heat_counter": ("E", "kWh", {"plausible": (50, 500)})}, stamp="end")
    counter = np.full(41, np.nan)
    counter[::2] = [100, 102, 0, *range(106, 142, 2)]
    data = measured(plant, table(plant, T0 + MINUTE * np.arange(41), power=1, heat_counter=counter))
    np.testing.assert_array_equal(data["heat_counter"][0, :8], [100, 101, 102, np.nan, 0, np.nan, 106, 107])


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([49.5, 50.1, 85, 50.9, 51.2], [2]),
        ([85, 20.1, 20.2, 85, 85, 20.4], [0, 3, 4]),
        ([79.5, 79.6, 85, 79.8, 79.9], [2]),
        ([70.2, 80.1, 85, 80.4, 71.3], []),
        ([40.0, 62.5, 85, 107.5, 120.0], []),
        ([83.1, 84.6, 85, 85, 85, 84.2], []),
        ([61.5, 62.1, 0, 0, 63.0, 63.4], [2, 3]),
        ([0.6, 0.3, 0, 0, 0.2, 0.5], []),
        ([6.0, 5.8, 0, 5.5, 5.4], []),
        ([24.0, 12.0, 0, 11.0, 23.0], []),
        ([61.5, 62.1, *[0] * 25, 63.0, 63.4], []),
    ],
)
def test_a_thermometers_power_on_value_and_a_loggers_zero(readings, expected):
    plant = make_plant({"outlet_temperature": ("T", "degC")})
    time = ms("2021-06-20T10:00") + 600_000 * np.arange(len(readings))
    flags = measured(plant, table(plant, time, outlet_temperature=readings))["outlet_temperature_flag"][0]
    assert np.flatnonzero(flags.values == Quality.FAULT_VALUE).tolist() == expected

"""Heat whose time is unknown. Expected values come from the planted course in `meters`, or from the real heat."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from sunledger.catalog.period import parse_period
from sunledger.monitoring import memory
from sunledger.readers.grid.align import align
from sunledger.results.account import Accounted
from sunledger.results.daily import DailyTable, YearOnYear, year_on_year
from sunledger.results.meter import meter_of
from sunledger.results.totals import ArrayTotals
from sunledger.results.verdict import Judged
from sunledger.simulator import Scenario, write_plant
from tests import plants
from tests.monitoring import real, runs
from tests.monitoring.measurements.meters import COUNTER, ENERGY, analysed, gathered, text
from tests.readers.helpers import make_plant, read


def kwh(run, period=None):
    return 1000 * (run.main(period)[ArrayTotals].heat_mwh or 0)


def between(first, last):
    return np.diff(gathered(pd.to_datetime([first, last])))[0]


def days(run, name="heat_kwh"):
    return run.daily[name][0].to_series().dropna()


def utc(local):
    return pd.DatetimeIndex(local).tz_localize("Europe/Vienna").tz_convert(None)


def left_out(run):
    return [(each.reason, pytest.approx(each.kwh, abs=0.01)) for each in meter_of(run.main()).left_out]


def test_hourly_history_and_then_live_changes(tmp_path):
    live = pd.date_range("2021-06-15 08:02:00.3", "2021-06-15 14:02", freq="2min")
    time = pd.date_range("2021-06-14", "2021-06-14 22:00", freq="h").append(live)
    run = analysed(tmp_path, text(time, gathered(time), "history"))
    expected = [between("2021-06-14", "2021-06-15"), between("2021-06-15", "2021-06-16")]
    assert days(run).tolist() == pytest.approx(expected)
    assert meter_of(run.main()) is None


@pytest.mark.parametrize("wrong", [[60], [-9e4], [-9e4, -9e4, -9e4], [4e5, -9e4]])
def test_wrong_readings_are_bridged(tmp_path, wrong):
    time = pd.date_range("2021-06-14", periods=144, freq="10min")
    readings = 9e4 + gathered(time) - gathered(time[:1])
    readings[66 : 66 + len(wrong)] = [0 if error == -9e4 else readings[66] + error for error in wrong]
    run = analysed(tmp_path, text(time, readings))
    assert kwh(run) == pytest.approx(between("2021-06-14", "2021-06-15"))
    assert 0 <= run.intervals["heat"].min() <= run.intervals["heat"].max() < 800


def test_rows_only_on_change_keep_each_mornings_first_rise(tmp_path):
    time = pd.date_range("2021-06-29", periods=72, freq="h")
    time = time[np.diff(gathered(time), prepend=0) != 0]
    run = analysed(tmp_path, text(time, gathered(time)))
    assert days(run).tolist() == pytest.approx(np.diff(gathered(pd.date_range("2021-06-29", periods=4))))
    assert run.findings() == ()


def test_a_counter_that_starts_from_zero_each_night_is_not_bridged(tmp_path):
    time = pd.date_range("2021-06-14", periods=4 * 144, freq="10min")
    run = analysed(tmp_path, text(time, gathered(time) - gathered(time.normalize())))
    assert kwh(run) == pytest.approx(between("2021-06-14", "2021-06-18"))


@pytest.mark.parametrize(
    ("rows", "stamp"),
    [
        ("date,heat\n2021-03-27,61\n2021-03-28,82\n2021-03-30,73", "start"),
        ("date,heat\n2021-03-27,61\n2021-03-28,82\n2021-03-30,73", "instant"),
        ("time,heat\n2021-03-28 00:00,61\n2021-03-29 00:00,82\n2021-03-31 00:00,73", "instant"),
        (
            "from,to,heat\n2021-03-27,2021-03-27,61\n2021-03-28,2021-03-28,82\n2021-03-30,2021-03-30,73",
            "instant",
        ),
    ],
)
def test_energy_per_day_is_that_days_and_has_no_course(tmp_path, rows, stamp):
    run = analysed(tmp_path, rows + "\n", ENERGY, stamp=stamp, timezone="Europe/Vienna")
    assert days(run).index.day.tolist() == [27, 28, 30]
    assert days(run).tolist() == pytest.approx([61, 82, 73])
    assert days(run, "heat_day_coverage").tolist() == pytest.approx([1, 1, 0, 1])
    assert run.intervals["heat"].isnull().all()


@pytest.mark.parametrize(
    ("rows", "sensors"),
    [
        ("date,heat\n2020-12-01,500\n2021-01-01,700\n2021-02-01,900", ENERGY),
        (
            "from,to,heat\n2020-12-01,2020-12-31,500\n2021-01-01,2021-01-31,700\n2021-02-01,2021-02-28,900",
            ENERGY,
        ),
        ("date,heat\n2020-12-01,100\n2021-01-01,600\n2021-02-01,1300\n2021-03-01,2200", COUNTER),
    ],
)
def test_a_months_sum_is_that_months_and_no_days(tmp_path, rows, sensors):
    run = analysed(tmp_path, rows + "\n", sensors, timezone="Europe/Vienna")
    periods = [parse_period(name) for name in ("2020-12", "2021-01", "2021-02", "2021", "2021-01-15")]
    assert [kwh(run, period) for period in periods] == pytest.approx([500, 700, 900, 1600, 0])
    assert days(run).empty
    assert run.findings() == ()


def test_a_gap_over_the_new_year_counts_where_it_is_held_and_is_named_elsewhere(tmp_path):
    time = pd.date_range("2020-12-10", "2021-01-30", freq="h")
    time = time[(time <= "2020-12-20 11:00") | (time >= "2021-01-15 10:00")]
    run, gap = analysed(tmp_path, text(time, gathered(time), "beside")), between(*time[[251, 252]])
    assert kwh(run) == pytest.approx(between("2020-12-10", "2021-01-30"))
    assert kwh(run, parse_period("2020")) == pytest.approx(between("2020-12-10 00:00", "2020-12-20 11:00"))
    assert meter_of(run.main(parse_period("2020"))).beyond_mwh == pytest.approx(gap / 1000)


def test_a_wrong_monthly_reading_at_the_years_end_is_bridged(tmp_path):
    time = utc(pd.date_range("2020-10-01", "2021-04-01", freq="MS"))
    readings = np.where(np.arange(7) == 3, 0, gathered(time))
    assert kwh(analysed(tmp_path, text(time, readings))) == pytest.approx(readings[-1] - readings[0])


def test_what_is_left_out_is_reported_with_its_amount(tmp_path):
    time = utc(pd.date_range("2021-06-01", periods=9))
    content = text(time, [7000, 7100, 7200, 30, 130, 50_130, 50_230, 50_330, 50_430])
    excluded = {"start": date(2021, 6, 7), "end": date(2021, 6, 7), "sensor": "heat_counter", "note": "test"}
    run = analysed(tmp_path, content, logbook={"exclude": [excluded]})
    assert kwh(run) == pytest.approx(400)
    assert left_out(run) == [("reset", 30), ("jump", 50_000), ("logbook", 200)]
    hours = pd.date_range("2021-06-01 09:00", periods=5, freq="h")
    run = analysed(tmp_path, text(hours, [10, 20, 9000, 20, 10]), ENERGY)
    assert (kwh(run), left_out(run)) == (pytest.approx(60), [("implausible", 9000)])


def test_irradiation_per_day_gives_each_days_efficiency(tmp_path):
    sensors = ENERGY | {"poa_global": ("sun", "kWh/m2")}
    content = "date,heat,sun\n2021-06-01,250,5\n2021-06-02,80,2\n2021-06-03,360,6\n"
    run = analysed(tmp_path, content, sensors, timezone="Europe/Vienna")
    assert days(run, "efficiency").tolist() == pytest.approx([0.5, 0.4, 0.6])
    assert run.main()[ArrayTotals].efficiency == pytest.approx(6.9 / 13)


def with_counter(sensors):
    """FHW's year with these sensors and a counter of its heat, and that heat in kWh for each interval."""
    plant, table = real.real_year(sensors=real.FIVE)
    (array,) = plant.arrays.values()
    heat = runs.analyse(plant, table).intervals["heat"][0].to_series().reindex(table.index).fillna(0)
    plant, table = real.real_year(sensors=sensors)
    counter = type(array.sensors["poa_global"])(column="heat_counter", unit="kWh")
    (own,) = plant.arrays.values()
    return (
        real.with_array(plant, sensors=own.sensors | {"heat_counter": counter}),
        table,
        heat * array.gross_area / 6000,
    )


@pytest.mark.slow
def test_a_real_year_read_daily_is_whole_and_shows_a_week_at_rest():
    plant, table, heat = with_counter(("poa_global",))
    read = (table.index.hour == 22) & (table.index.minute == 50)
    read[[0, -1]] = True

    def low_days(heat):
        run = runs.analyse(plant, table.assign(heat_counter=heat.cumsum().round().where(read)))
        assert kwh(run) == pytest.approx(heat.sum(), rel=1e-4)
        assert "known only from one meter reading" in run.main()[Judged].verdict.reasons[0]
        return [(f.start[:10], f.cause, f.open) for f in run.findings() if f.kind == "low_yield"]

    untouched = low_days(heat)
    planted = low_days(heat.mask((heat.index >= "2017-08-03") & (heat.index < "2017-08-10"), 0))
    assert (untouched, planted) == ([], [("2017-08-03", "readings", False)])


@pytest.mark.slow
@pytest.mark.parametrize("flow", [(), ("volume_flow",)])
def test_a_gap_that_the_counter_bridges_is_neither_estimated_nor_counted_twice(flow):
    plant, table, heat = with_counter((*real.FIVE[1:], *flow))
    table = table.assign(heat_counter=heat.cumsum())["2017-06-01":"2017-08-31"].copy()
    table.loc["2017-07-05 11:00":"2017-07-20 09:00", "heat_counter"] = np.nan
    table.loc["2017-07-10":"2017-07-14"] = np.nan
    run = runs.analyse(plant, table)
    assert kwh(run) == pytest.approx(np.ptp(table["heat_counter"].iloc[[0, -1]]), rel=1e-5)
    assert run.main(parse_period("2017-07"))[Accounted].account.unmeasured_mwh == 0


@pytest.mark.slow
@pytest.mark.parametrize("meter", ["daily", "monthly", "energy_per_day"])
def test_a_simulated_meter_from_its_files_to_the_page(tmp_path, meter):
    """The truth is the simulated heat of the same plant, logged without error."""
    settings = {"start": date(2020, 11, 1), "days": 120, "step_seconds": 3600, "sensors": ()}
    write_plant(tmp_path, "roof", Scenario(**settings, meter=meter))
    plants.run(tmp_path)
    truth = runs.simulated(Scenario(**settings | {"sensors": ("power",), "noise": 0}))[1]["power"].sum()
    (array,) = plants.summary(tmp_path)["arrays"].values()
    assert 1000 * array["heat_mwh"] == pytest.approx(truth, abs=0.5)
    assert array["efficiency"] == pytest.approx(array["heat_kwh_m2"] / array["irradiation_kwh_m2"], rel=1e-3)
    total = plants.summary(tmp_path)["total"]
    assert [total["heat_mwh"], total["efficiency"]] == pytest.approx([array["heat_mwh"], array["efficiency"]])
    assert plants.summary(tmp_path)["findings"] == []
    assert "How much came is known, but not when" in (tmp_path / "reports/roof/index.html").read_text()


@pytest.mark.parametrize("watts_per_kwh", [16, 24], ids=["unproven", "proven dead"])
def test_a_counter_that_catches_up_gives_a_span_and_no_spike(tmp_path, watts_per_kwh):
    time = pd.date_range("2021-06-01", "2021-06-12", freq="h")
    readings = gathered(time.where((time < "2021-06-04") | (time > "2021-06-08 10:00"), "2021-06-04"))
    sun = np.minimum(np.gradient(gathered(time)) * watts_per_kwh, 1000)
    rows = (f"{t},{heat},{g:.0f}" for t, heat, g in zip(time, readings, sun, strict=True))
    run = analysed(
        tmp_path, "\n".join(["time,heat,sun", *rows, ""]), COUNTER | {"poa_global": ("sun", "W/m2")}
    )
    assert kwh(run) == pytest.approx(between("2021-06-01", "2021-06-12"))
    assert [span.last for span in meter_of(run.main()).spans] == [date(2021, 6, 8)]
    assert run.intervals["heat"].max() < 800


@pytest.mark.slow
def test_lone_readings_at_the_edges_of_years_and_of_the_record(tmp_path):
    path = plants.add_plant(tmp_path, zone="Europe/Vienna", stamp="instant")
    head = path.read_text().partition("[arrays.main.sensors]")[0].replace("ambient_temperature =", "# ")
    path.write_text(head + '[arrays.main.sensors]\nheat_counter = { column = "heat", unit = "kWh" }\n')
    time = utc(["2020-01-01 00:00", "2020-02-01 00:00", "2020-07-01 00:00", "2022-01-01 00:03"]).rename(
        "time"
    )
    plants.add_file(tmp_path, "meter.csv", pd.DataFrame({"heat": [500, 600, 2500, 9500]}, time))
    plants.run(tmp_path)
    assert plants.summary(tmp_path)["arrays"]["main"]["heat_mwh"] == pytest.approx(9)


@pytest.mark.parametrize(
    ("every", "silent_days", "told"), [(1, 3, False), (1, 5, True), (7, 15, False), (7, 17, True)]
)
def test_a_counter_that_is_read_now_and_then_has_a_gap_once_its_reading_is_overdue(every, silent_days, told):
    """By the rule: after twice its pause and two days, which is 4 days if read daily and 16 if weekly."""
    plant, table, heat = with_counter(("poa_global",))
    last = pd.Timestamp("2017-07-20 20:00")
    read = table.index.isin(pd.date_range(end=last, periods=8, freq=f"{every}D"))
    table = table.assign(heat_counter=heat.cumsum().round().where(read))
    run = runs.analyse(
        plant, table[last - pd.Timedelta(days=7 * every) : last + pd.Timedelta(days=silent_days)]
    )
    gaps = [(f.cause, f.start[:10], f.open) for f in run.findings() if f.sensor == "heat_counter"]
    assert gaps == [("overdue", "2017-07-21", True)] * told


def test_months_are_compared_with_those_of_a_year_before(tmp_path):
    time = utc(pd.date_range("2020-01-01", "2022-01-01", freq="MS"))
    run = analysed(tmp_path, text(time, np.cumsum([0, *[1000] * 12, *[800] * 12])))
    table = replace(DailyTable.of(run.daily, 0), spans=meter_of(run.main()).spans)
    assert year_on_year(table, date(2021, 1, 1), date(2021, 12, 31)) == YearOnYear(
        365, pytest.approx(-0.2), None
    )
    assert table.by_month("heat_kwh")["heat_kwh"][1:].tolist() == [1000] * 12 + [800] * 12


def test_monthly_readings_go_on_through_an_enlargement(tmp_path):
    time = utc(pd.date_range("2021-03-01", "2021-08-01", freq="MS"))
    plant, data = make_plant(COUNTER), read(tmp_path, text(time, gathered(time)), COUNTER)
    table = plant.model_dump(exclude_defaults=True)
    table["arrays"]["a"]["changes"] = [{"from": date(2021, 5, 12), "gross_area": 150}]
    plant = type(plant).model_validate(table)
    run = runs.Run(memory.analyse(align({"log": data.rows}, plant, 0, 2**42), plant, runs.unfitted(plant)))
    assert kwh(run) == pytest.approx(between(time[0], time[-1]))

"""Faults of the signals through the whole analysis. The truth is what was planted in the real years."""

import re
from dataclasses import replace
from datetime import date
from itertools import accumulate

import numpy as np
import pandas as pd
import pytest

from sunledger.catalog.finding_kinds import KINDS, bits
from sunledger.catalog.logbook import Logbook
from sunledger.results.totals import ArrayTotals
from sunledger.results.verdict import Judged
from sunledger.simulator import CLIMATES, Fault, Scenario
from tests.monitoring import planted_losses
from tests.monitoring import signal_faults as planted
from tests.monitoring.real import FIVE, chain, real_year, with_array
from tests.monitoring.runs import analyse, run, simulated
from tests.monitoring.signal_faults import DAY, FAULTS, FLOW, LOOKALIKES, OUT, SUN, Trial

pytestmark = pytest.mark.slow
SEED = 501


def cases(table):
    return [pytest.param(plant, kind, plants[0], id=plant.__name__) for plant, kind, plants in table.values()]


def within(result, trial, name):
    """Without the first and last day, which are spoilt in part."""
    return result.intervals[name].squeeze().to_series()[trial.start + DAY : trial.end - DAY]


def only(plant, *names):
    sensors = next(iter(plant.arrays.values())).sensors
    return with_array(plant, sensors={name: sensors[name] for name in names})


@pytest.mark.parametrize(("plant_fault", "kind", "name"), cases(FAULTS))
def test_a_fault_is_named_once_and_the_field_is_not_blamed(plant_fault, kind, name):
    trial = plant_fault(name, SEED)
    found, sound = trial.run().findings(), trial.run(sound=True).findings()
    # One freeze of this seed follows another so closely that it is found as stuck sensors instead.
    assert len(trial.named(found, kind)) == (2 if plant_fault is planted.freezes else 1)
    assert not trial.named(sound, kind)
    assert {f.kind for f in found if f.kind in ("stagnation", "tracker_off_sun", "short_cycling")} <= {
        f.kind for f in sound
    }


@pytest.mark.parametrize(("plant_fault", "kind", "name"), cases(LOOKALIKES))
@pytest.mark.parametrize("seed", [SEED, SEED + 1])
def test_a_fault_of_the_field_is_not_put_down_to_a_sensor(plant_fault, kind, name, seed):
    trial = plant_fault(name, seed)
    result = trial.run()
    assert not trial.named(result.findings(), kind)
    assert any(KINDS[f.kind].loses_heat and trial.named([f], f.kind) for f in result.findings())


@pytest.mark.parametrize(
    ("plant_fault", "unknown"),
    [
        (planted.historian, ("heat", "pump_on", SUN, OUT)),
        (planted.junk, (SUN,)),
        (planted.dead_flow, ("heat", "pump_on", FLOW)),
        (planted.dead_counter, ("heat",)),
    ],
)
def test_what_is_no_measurement_is_unknown_and_the_rest_is_untouched(plant_fault, unknown):
    trial = plant_fault("fhw", SEED)
    result, sound = trial.run(), trial.run(sound=True)
    for name in unknown:
        assert within(result, trial, name).isna().all()
        before = slice(None, trial.start - 3 * DAY)
        np.testing.assert_allclose(*(r.intervals[name].sel(time=before) for r in (result, sound)), atol=1e-6)


@pytest.mark.parametrize(
    "plant_fault", [planted.swapped_ends, planted.outlet_out_of_its_pocket, planted.reversed_flow]
)
def test_heat_of_the_wrong_sign_is_no_loss_of_the_field(plant_fault):
    trial = plant_fault("fhw", SEED)
    result = trial.run()
    assert not any(KINDS[f.kind].loses_heat and trial.named([f], f.kind) for f in result.findings())
    assert not (within(result, trial, "heat")[within(result, trial, "discredited") == 0] < -50).any()


@pytest.mark.parametrize("name", planted.BOTH)
def test_a_meter_that_reads_too_high_is_no_shade_on_the_pyranometer(name):
    found = [planted.flow_too_high(name, seed).run().findings() for seed in range(SEED, SEED + 3)]
    for kinds in ({f.kind for f in each} for each in found):
        assert kinds & {"sensor_disagreement", "impossible_ratio"}
        assert "shaded_sensor" not in kinds


@pytest.mark.parametrize(
    "plant_fault",
    [planted.light_too_high, planted.ghi_too_high, planted.ghi_too_low, planted.swapped_beside_ghi],
)
def test_light_and_heat_that_cannot_both_be_true_are_no_loss_of_the_field(plant_fault):
    trial = plant_fault("fhw", SEED)
    assert not trial.named(trial.run().findings(), "low_yield")


def test_light_that_is_too_bright_does_not_swell_the_loss_of_a_tracker():
    """Condat's trackers are off the sun for much of April and May."""
    trial = planted.ghi_too_high("condat", 0)
    lost = [sum(f.lost_kwh or 0 for f in trial.run(sound=sound).findings()) for sound in (False, True)]
    assert lost[0] <= lost[1]


@pytest.mark.parametrize("plant_fault", [planted.clipped_outlet, planted.flow_dropouts])
def test_most_heat_that_a_sensor_misses_for_hours_is_unknown_rather_than_lost(plant_fault):
    trial = plant_fault("fhw", SEED)
    result = trial.run()
    heat, truth = (within(each, trial, "heat") for each in (result, trial.run(sound=True)))
    assert (truth - heat).sum() < truth[heat.isna()].sum() / 3
    assert not any(KINDS[f.kind].loses_heat for f in result.findings())


@pytest.mark.parametrize("seed", range(SEED, SEED + 3))
def test_a_set_point_is_not_the_end_of_the_outlets_range(seed):
    trial = planted.held_at_a_set_point("fhw", seed)
    assert not trial.named(trial.run().findings(), "clipped_sensor")


def test_condats_power_that_froze_while_its_other_inputs_read_0_is_no_heat():
    """The file has 3,462,040 W from 10:03 to 13:06 UTC on 3 August, with 0 for air, light, inlet and flow."""
    plant, table = real_year("condat", fine=True)
    result = analyse(plant, table["2020-07-25":"2020-08-04"])
    held = result.intervals.sel(time=slice("2020-08-03 10:10", "2020-08-03 12:50"))
    assert held["heat"].isnull().all()
    assert held["wind_speed"].notnull().all()
    assert [f.cause for f in result.findings() if f.kind == "stuck_sensor"] == ["source"]


def test_the_hours_of_a_frozen_logger_are_unknown_and_no_other_fault():
    trial = planted.freezes("fhw", SEED + 1)
    result, sound = trial.run(), trial.run(sound=True)
    assert {f.kind for f in result.findings()} - {f.kind for f in sound.findings()} == {"stuck_sensor"}
    heat, truth = (within(each, trial, "heat") for each in (result, sound))
    np.testing.assert_allclose(heat.dropna(), truth[heat.notna()], atol=1e-6)


def test_a_counter_that_freezes_with_its_logger_keeps_its_total():
    trial = planted.freezes("fhw", SEED + 1)
    kwh = trial.kwh
    trial.add("heat_counter", "kWh", kwh.cumsum())
    trial.put("heat_counter", kwh.cumsum().mask(trial.frozen & trial.during).ffill(), trial.frozen)
    heat = [trial.run(sound=sound).main()[ArrayTotals].heat_mwh for sound in (False, True)]
    assert heat[0] == pytest.approx(heat[1], rel=0.005)


@pytest.mark.parametrize("name", planted.BOTH)
@pytest.mark.parametrize("kelvin", [0.1, 0.5, 1])
def test_a_logger_that_stores_only_changes_is_not_frozen(name, kelvin):
    """Each sensor keeps its value until it has moved by so many K, or by ten times as many W/m²."""
    plant, table = real_year(name, FIVE)
    table = table[:"2020-08-01"]
    for sensor in (planted.IN, OUT, planted.AIR, SUN):
        band = kelvin * (10 if sensor == SUN else 1)
        table[sensor] = list(accumulate(table[sensor], lambda a, b, band=band: a if abs(b - a) < band else b))
    assert not [
        f for f in analyse(plant, table).findings() if (f.kind, f.cause) == ("stuck_sensor", "source")
    ]


def test_junk_before_the_first_impossible_reading_is_no_sun_that_the_pump_missed():
    trial = planted.junk("condat", 1007)
    assert not trial.named(trial.run().findings(), "low_yield")


@pytest.mark.parametrize("sensors", [(FLOW,), ("power",), (FLOW, "power")])
def test_a_pump_that_only_the_heat_meter_tells_of_may_have_run(sensors):
    """Condat's pump stood on 30 October. On May's mornings it ran, and the meter showed no heat."""
    plant, table = real_year("condat", (planted.IN, OUT, planted.AIR, SUN, *sensors))
    if len(sensors) > 1:
        table.loc["2020-05-01":"2020-05-05", FLOW] = 0.0
    found = [f for f in analyse(plant, table).findings() if f.cause in ("late_start", "pump_off")]
    doubted = {pd.Timestamp(f.start).month: "may have run" in f.evidence for f in found}
    assert doubted[10] == (FLOW not in sensors)
    assert all(doubted[month] for month in doubted if month != 10)
    assert (len(doubted) > 1) == ("power" in sensors)


@pytest.mark.parametrize(("hours", "step"), [(1, "10min"), (-1, "60min"), (-9, "30min")])
def test_heat_on_another_clock_from_the_first_day_is_one_finding_and_no_loss(hours, step):
    plant, table = real_year("fhw", FIVE)
    loop = [planted.IN, OUT, FLOW]
    table[loop] = table[loop].shift(6 * hours)
    result = analyse(plant, table.resample(step).mean())
    (found,) = (f for f in result.findings() if f.kind != "data_gap")
    assert (found.kind, found.cause, found.open) == ("clock_shift", "heat", True)
    minutes, way = re.search(r"about (\d+) minutes (\w+)", found.evidence).groups()
    assert int(minutes) * (1 if way == "late" else -1) == pytest.approx(60 * hours, abs=10)
    assert result.main()[Judged].verdict.status != "act"


@pytest.mark.parametrize("fault", [planted_losses.early_stop, planted_losses.late_start])
def test_a_timer_beside_the_sharp_dawn_and_dusk_of_a_tracked_plane_is_no_wrong_clock(fault):
    plant, table = real_year("condat", FIVE)
    table = planted_losses.Case(fault, "05-05", size=12.2).planted(plant, table)
    assert "clock_shift" not in {f.kind for f in analyse(plant, table).findings()}


def test_heat_on_another_clock_lasts_through_clear_weeks_and_a_new_year_and_ends_with_its_repair():
    plant, table = real_year("fhw", FIVE)
    table, loop = chain(table, 2)["2017-09-01":"2018-06-30"].copy(), [planted.IN, OUT, FLOW]
    table.loc[:"2018-04-30", loop] = table[loop].shift(12)
    shifted = analyse(plant, table).discredited & bits("clock_shift") > 0
    assert shifted["2017-11-01":"2018-04-30 12:00"].all()
    assert not shifted["2018-05-08":].any()


@pytest.mark.parametrize(
    ("plant_fault", "seed"),
    [(planted.thermometer_spikes, SEED), (planted.thermometer_spikes, SEED + 1), (planted.flow_spikes, SEED)],
)
def test_spikes_add_next_to_nothing_to_the_heat(plant_fault, seed):
    trial = plant_fault("fhw", seed)
    heat, truth = (within(trial.run(sound=sound), trial, "heat") for sound in (False, True))
    rise = trial.table[OUT] - trial.table[planted.IN]
    as_logged = (trial.table[FLOW] * 3.9e6 * rise / trial.array.gross_area)[heat.index]
    assert abs((heat - truth).sum()) < abs((as_logged - truth).sum()) / 4
    assert heat.isna().sum() - truth.isna().sum() <= (trial.table != trial.sound).any(axis=1).sum()


def test_a_spike_of_one_minute_costs_no_interval():
    plant, table = real_year("fhw", FIVE, fine=True)
    table = table["2017-07-01":"2017-07-12"]
    spoilt = table.assign(**{OUT: table[OUT] + 70 * (np.arange(len(table)) % 47 == 0)})
    result, sound = analyse(plant, spoilt), analyse(plant, table)
    assert [f.cause for f in result.findings() if f.sensor == OUT] == ["spikes"]
    assert result.intervals["heat"].count() == sound.intervals["heat"].count()
    assert float(result.daily["heat_kwh"].sum()) == pytest.approx(
        float(sound.daily["heat_kwh"].sum()), rel=0.01
    )


@pytest.mark.parametrize("name", planted.BOTH)
def test_a_pumps_kick_is_no_spike(name):
    trial = planted.pump_kicks(name, SEED)
    assert "spikes" not in {f.cause for f in trial.run().findings()}


@pytest.mark.parametrize("plant_fault", [planted.held_flow, planted.held_power])
def test_a_meter_that_keeps_its_last_value_delivers_nothing_at_night(plant_fault):
    trial = plant_fault("fhw", SEED)
    heat, truth = (within(trial.run(sound=sound), trial, "heat") for sound in (False, True))
    assert heat.sum() == pytest.approx(truth[heat.notna()].sum(), rel=0.01)
    assert heat[truth > 100].notna().all()


def test_beside_a_resting_flow_meter_a_held_power_is_no_heat_even_in_the_weeks_of_winter():
    """Taken as logged, FHW's 229 MWh would be 287."""
    trial = Trial("fhw", SEED)
    trial.sound = trial.table = chain(real_year("fhw", FIVE)[1], 2)["2017-09-01":"2018-02-28"]
    trial.during, running = True, trial.sound[FLOW] > trial.sound[FLOW].max() / 10
    trial.add("power", "W", 6000 * trial.kwh.where(trial.sound[FLOW].notna()))
    trial.put("power", trial.sound["power"].where(running).ffill(), trial.sound[FLOW].notna())
    heat, truth = (trial.run(sound=sound).daily["heat_kwh"] for sound in (False, True))
    for year in ("2017", "2018"):
        assert float(heat.sel(time=year).sum()) == pytest.approx(float(truth.sel(time=year).sum()), rel=0.03)


def test_beside_a_register_that_overflows_the_flow_gives_the_heat():
    trial = planted.overflow("fhw", SEED)
    sensors = next(iter(trial.plant.arrays.values())).sensors | {FLOW: trial.array.sensors[FLOW]}
    trial.plant = with_array(trial.plant, sensors=sensors)
    heat, truth = (within(trial.run(sound=sound), trial, "heat") for sound in (False, True))
    assert heat.sum() == pytest.approx(truth.sum(), rel=0.03)


@pytest.mark.parametrize("seed", [SEED, SEED + 1])
def test_copied_days_are_unknown_and_their_originals_stay(seed):
    trial = planted.copied_days("fhw", seed)
    heat, truth = (trial.run(sound=sound).intervals["heat"].squeeze().to_series() for sound in (False, True))
    copy = (heat.index >= trial.start) & (heat.index < trial.end)
    assert heat[copy].isna().all()
    pd.testing.assert_series_equal(heat[~copy], truth[~copy])


@pytest.mark.parametrize(("name", "sign"), [("fhw", 1), ("condat", 1), ("fhw", 0)])
def test_an_air_sensor_indoors_is_no_poor_insulation_unless_no_winter_could_show_it(name, sign):
    """A room at 22 °C follows the weather by 15 %. At the equator, such air is true."""
    plant, table = real_year(name, FIVE)
    table[planted.AIR] = 22 + 0.15 * (table[planted.AIR] - 12)
    found = analyse(plant.model_copy(update={"latitude": sign * plant.latitude}), table).findings()
    assert [f.open for f in found if f.cause == "indoors"] == [True] * sign
    assert not sign or not {f.cause for f in found} & {"insulation", "late_start", "shortfall"}


def test_an_air_sensor_stays_indoors_over_the_new_year_until_it_is_moved():
    plant, table = real_year("fhw", FIVE)
    table = chain(table, 2)["2017-10-01":"2018-03-31"].copy()
    table.loc["2017-11-01":"2018-01-05", planted.AIR] = 22 + 0.15 * (table[planted.AIR] - 12)
    (found,) = (f for f in analyse(plant, table).findings() if f.cause == "indoors")
    assert (found.start[:10], str(found.last_day)) == ("2017-11-02", "2018-01-05")


def test_thermometers_that_are_logged_only_while_the_pump_runs_miss_nothing():
    plant, table = real_year("fhw", FIVE)
    spoilt = table.copy()
    spoilt.loc[table[FLOW] < table[FLOW].max() / 20, [planted.IN, OUT]] = np.nan
    assert analyse(plant, spoilt).findings() == analyse(plant, table).findings()


def test_an_outage_among_daily_gaps_is_a_finding_of_its_own():
    trial = planted.logged_in_operation("fhw", SEED)
    trial.table[trial.start + 5 * DAY : trial.start + 9 * DAY] = np.nan
    (outage,) = trial.named(trial.run().findings(), "data_gap")
    assert 96 <= outage.hours < 144


@pytest.mark.parametrize("plant_fault", [planted.light_offset, planted.light_below_zero])
@pytest.mark.parametrize("name", planted.BOTH)
def test_what_a_pyranometer_shows_in_the_dark_is_taken_off(name, plant_fault):
    trial = plant_fault(name, SEED)
    light, truth = (within(trial.run(sound=sound), trial, SUN) for sound in (False, True))
    assert light.sum() == pytest.approx(truth.sum(), rel=0.005)


def test_most_of_what_spikes_add_to_the_light_is_left_out():
    trial = planted.light_spikes("fhw", SEED)
    light, truth = (within(trial.run(sound=sound), trial, SUN) for sound in (False, True))
    assert (light - truth).sum() < (trial.table[SUN] - trial.sound[SUN]).sum() / 3
    assert light.notna().mean() > 0.95


@pytest.mark.parametrize("seed", range(SEED, SEED + 3))
@pytest.mark.parametrize("name", planted.BOTH)
def test_coarse_thermometers_are_neither_polled_nor_a_thermosiphon(name, seed):
    trial = planted.coarse_thermometers(name, seed)
    assert not [f for f in trial.run().findings() if f.cause == "polled" or f.kind == "thermosiphon"]


def test_a_thermometer_that_is_polled_within_a_half_hourly_mean_is_found():
    trial = planted.polled_thermometer("condat", 3)
    found = analyse(trial.plant, trial.table.resample("30min").mean()).findings()
    assert "polled" in {f.cause for f in found}
    assert not trial.named(found, "low_yield")


def test_air_that_is_logged_as_daily_means_gives_no_verdict():
    plant, table = real_year("fhw", FIVE)
    table[planted.AIR] = table[planted.AIR].groupby(table.index.date).transform("mean")
    result = analyse(plant, table)
    assert [f.cause for f in result.findings() if f.kind != "data_gap"] == ["polled"]
    verdict = result.main()[Judged].verdict
    assert verdict.headline == "Cannot tell whether the field is well: its sensors need a look"


def test_the_evenings_last_light_that_a_logger_keeps_is_no_offset():
    plant, table = real_year("fhw", FIVE)
    table[SUN] = table[SUN].where(table[SUN] > 12).ffill().where(table[SUN].notna())
    assert "night" not in {f.cause for f in analyse(plant, table).findings()}


def test_temperatures_that_a_heat_meter_keeps_at_rest_are_no_thermosiphon():
    plant, table = real_year("fhw", FIVE)
    table, ends = table["2017-06-01":"2017-07-31"].copy(), [planted.IN, OUT]
    table[ends] = table[ends].where(table[FLOW] > table[FLOW].max() / 10, axis=0).ffill()
    assert "thermosiphon" not in {f.kind for f in analyse(plant, table).findings()}


@pytest.mark.parametrize("name", ["fhw", "condat"])
@pytest.mark.parametrize(
    ("sensor", "value"), [("inlet_temperature", 61.3), ("inlet_temperature", 0.0), (OUT, 80.0), (FLOW, 0.002)]
)
def test_a_sensor_of_the_loop_that_comes_back_stuck_from_a_gap_is_found(name, sensor, value):
    plant, year = real_year(name, FIVE)
    table = year.iloc[144 * 150 : 144 * 200].copy()
    table.iloc[144 * 15 : 144 * 20] = np.nan
    table.loc[table.index[144 * 20] :, sensor] = value * (5 if (name, sensor) == ("condat", FLOW) else 1)
    (found,) = (f for f in analyse(plant, table).findings() if f.kind == "stuck_sensor" and f.open)
    assert found.sensor == sensor


def test_a_coarse_inlet_may_hold_its_value_from_the_first_day():
    plant, year = real_year("fhw", FIVE)
    table = year.loc["2017-06":"2017-07"].assign(inlet_temperature=60.0)
    assert not [f for f in analyse(plant, table).findings() if f.kind == "stuck_sensor"]


def test_air_that_never_moves_is_stuck_from_the_first_day():
    trial = Trial("fhw", SEED)
    (found,) = (
        f for f in analyse(trial.plant, trial.sound.assign(**{planted.AIR: 15.0})).findings() if f.sensor
    )
    assert (found.kind, found.sensor, found.open) == ("stuck_sensor", planted.AIR, True)


@pytest.mark.parametrize("meter", ["heat_counter", "power", FLOW])
def test_a_meter_that_counts_in_large_pulses_shows_the_sound_field_that_fhw_is(meter):
    """A pulse is about ten minutes in full sun. Taken as logged, the waits for it would be a pump that rests."""
    trial = Trial("fhw", SEED)
    trial.sound = trial.table = year = real_year("fhw", FIVE)[1]
    digit = 0.1 * trial.array.gross_area
    if meter == FLOW:
        trial.table = year.assign(**{FLOW: planted.in_pulses(year[FLOW], year[FLOW].quantile(0.95))})
    elif meter == "power":
        trial.add("power", "W", 6000 * trial.kwh.where(year[FLOW].notna()))
        trial.table["power"] = planted.in_pulses(trial.sound["power"], 6000 * digit)
    else:
        trial.add("heat_counter", "kWh", trial.kwh.cumsum().where(year[FLOW].notna()))
        trial.table["heat_counter"] = trial.sound["heat_counter"] // digit * digit
    trial.plant = only(trial.plant, planted.IN, OUT, SUN, meter)
    result, sound = trial.run(), trial.run(sound=True)
    assert {f.kind for f in result.findings()} == {"data_gap"}
    assert result.main()[Judged].verdict.status == "well"
    heat, truth = (each.main()[ArrayTotals].heat_mwh for each in (result, sound))
    assert heat == pytest.approx(truth, rel=0.02 if meter == FLOW else 0.001)


@pytest.mark.parametrize(
    ("kwh_m2", "polled", "status"),
    [
        (0.001, "1h", "well"),
        (0.1, "30min", "well"),
        (0.001, "4h", "cannot_tell"),
        (0.001, "24h", "cannot_tell"),
        (1.9, "10min", "cannot_tell"),
    ],
)
def test_a_counter_that_the_logger_repeats_keeps_its_heat_and_blames_no_pump(kwh_m2, polled, status):
    trial = Trial("fhw", SEED)
    trial.sound = trial.table = year = real_year("fhw", FIVE)[1]
    digit = kwh_m2 * trial.array.gross_area
    counter = (trial.kwh.cumsum() // digit * digit).resample(polled).transform("first")
    trial.add("heat_counter", "kWh", counter.where(year[FLOW].notna()))
    trial.plant = only(trial.plant, planted.IN, OUT, SUN, "heat_counter")
    result = trial.run()
    assert {f.kind for f in result.findings()} == {"data_gap"}
    assert result.main()[Judged].verdict.status == status
    assert result.main()[ArrayTotals].heat_mwh == pytest.approx(counter.iloc[-1] / 1000, rel=0.001)


def test_a_pump_that_stands_shows_in_a_coarse_counter_too():
    trial = planted.coarse_counter("fhw", SEED)
    kwh = trial.kwh.mask(trial.during & (trial.table.index < trial.start + 5 * DAY), 0)
    trial.table["heat_counter"] = kwh.cumsum() // 50 * 50
    for sensor in (planted.IN, OUT):
        trial.put(sensor, trial.sound[planted.AIR] + (sensor == OUT), kwh != trial.kwh)
    assert "pump_off" in {f.cause for f in trial.named(trial.run().findings(), "low_yield")}


def test_a_pyranometer_that_drops_to_0_does_not_raise_the_efficiency():
    """Taken as logged, an hour of darkness in each ten would raise it by a ninth."""
    plant, table = real_year("fhw", FIVE)
    table = table["2017-06-01":"2017-08-31"]
    spoilt = table.assign(**{SUN: table[SUN].mask(np.arange(len(table)) % 60 < 6, 0)})
    efficiency = [analyse(plant, each).main()[ArrayTotals].efficiency for each in (spoilt, table)]
    assert efficiency[0] == pytest.approx(efficiency[1], rel=0.015)


def test_condats_pyranometers_read_0_for_an_hour_in_full_sun():
    """The file has 0 from 12:33 to 13:40 UTC on 2 June, between readings of over 300 W/m²."""
    plant, table = real_year("condat", fine=True)
    result = analyse(plant, table["2020-05-28":"2020-06-04"])
    assert result.intervals[SUN].sel(time=slice("2020-06-02 12:40", "2020-06-02 13:30")).isnull().all()
    assert [f.start[:16] for f in result.findings() if f.cause == "dark"] == ["2020-06-02T14:30"]


@pytest.mark.parametrize("angle", [0.0, -23.4])
def test_an_angle_that_sticks_while_the_trackers_move_is_no_loss(angle):
    plant, table = real_year("condat", FIVE)
    table = table["2020-06-20":"2020-09-10"]
    spoilt = table.copy()
    spoilt.loc["2020-07-01":"2020-08-31", "tracker_angle"] = angle
    lost = [sum(f.lost_kwh or 0 for f in analyse(plant, each).findings()) for each in (spoilt, table)]
    assert lost[0] <= lost[1]


def test_months_that_were_too_good_do_not_become_the_normal():
    plant, table = real_year("fhw", FIVE)
    table.loc[:"2017-06-30", [planted.IN, OUT]] = 1.8 * table.loc[:"2017-06-30", [planted.IN, OUT]] + 32
    found = analyse(plant, table).findings()
    assert [f.cause for f in found if f.kind in ("sensor_disagreement", "low_yield")] == ["certificate"]


def test_beside_a_dead_flow_meter_the_power_counts_and_the_pump_runs():
    trial = planted.dead_flow_beside_power("condat", SEED)
    result, sound = trial.run(), trial.run(sound=True)
    np.testing.assert_allclose(result.daily["heat_kwh"], sound.daily["heat_kwh"])
    assert (within(result, trial, "pump_on")[within(sound, trial, "heat") > 100] == 1).all()


def test_a_day_whose_pump_ran_without_a_meter_has_no_heat_rather_than_zero():
    trial = planted.dead_flow_beside_pump("fhw", SEED)
    days = trial.run().daily.sel(time=slice(trial.start + DAY, trial.end - 2 * DAY)).isel(array=0)
    assert days["heat_kwh"].where(days["operating_hours"] > 0).isnull().all()
    assert days["operating_hours"].sum() > 10


def test_the_untouched_years_show_only_their_horizontal_pyranometers_faults():
    """FHW's reads 800 W/m² in January, and Condat's has a notch each clear morning. Its pump stood on 30 October."""
    kinds = ("interpolated", "dead_meter", "noisy_sensor", "thermometer_offset", "sunlit_air_sensor")
    kinds += ("cooling_in_sun", "clipped_sensor", "daily_gaps", "false_zero")
    causes = ("sun", "junk", "closure", "backwards", "certificate", "spikes", "copy", "heat", "angle")
    causes += ("held", "repeated", "overflow", "indoors", "too_warm", "night", "polled", "outage", "fixed")
    for name, real in (("fhw", {"implausible_value"}), ("condat", {"implausible_value", "shaded_sensor"})):
        found = analyse(*real_year(name)).findings()
        new = [f for f in found if f.kind in (*kinds, "shaded_sensor") or f.cause in causes]
        assert {(f.kind, f.sensor) for f in new} == {(kind, "ghi") for kind in real}


def test_a_day_at_the_wrong_hour_is_kept_for_the_checks_of_clock_and_position():
    trial = Trial("fhw", SEED)
    far_west = trial.plant.model_copy(update={"longitude": -100.0})
    light = analyse(far_west, trial.sound).intervals[SUN]
    assert float(light.sum()) == pytest.approx(trial.sound[SUN].clip(0).sum(), rel=0.01)


@pytest.mark.parametrize(("unit", "kwh", "found"), [("kWh", 1, True), ("MWh", 1000, False)])
def test_a_counter_with_only_the_sun_beside_it_is_unknown_unless_it_is_too_coarse_to_tell(unit, kwh, found):
    trial = planted.dead_counter("fhw", SEED)
    trial.add("heat_counter", unit, (trial.table["heat_counter"] / kwh).round())
    trial.plant = only(trial.plant, "heat_counter", SUN)
    result = trial.run()
    assert [f.cause for f in trial.named(result.findings(), "dead_meter")] == ["sun"] * found
    # A digit of 1.9 kWh/m² says nothing of the course either.
    assert within(result, trial, "heat").isna().all()


def test_a_counter_that_catches_up_counts_nothing_twice():
    trial = Trial("fhw", SEED, days=(4, 5))
    kwh = trial.kwh
    trial.add("heat_counter", "kWh", kwh.cumsum())
    trial.put("heat_counter", trial.table.loc[trial.start, "heat_counter"])
    heat = [float(trial.run(sound=sound).daily["heat_kwh"].sum()) for sound in (False, True)]
    assert heat[0] == pytest.approx(heat[1], rel=0.02)


def test_an_air_sensor_that_comes_into_the_sun_is_no_low_yield():
    plant, table = real_year("fhw", FIVE)
    table = table["2017-06-01":"2017-09-10"].copy()
    table.loc["2017-08-12":, planted.AIR] += 0.014 * table.loc["2017-08-12":, SUN].clip(0)
    assert {f.kind for f in analyse(plant, table).findings()} == {"data_gap", "sunlit_air_sensor"}


@pytest.mark.parametrize("name", planted.BOTH)
def test_an_hourly_weather_station_beside_a_finer_logger_is_not_in_the_sun(name):
    plant, table = real_year(name, FIVE)
    weather = [planted.AIR, SUN]
    table[weather] = table[weather].resample("1h").transform("mean")
    assert "sunlit_air_sensor" not in {f.kind for f in analyse(plant, table).findings()}


@pytest.mark.parametrize(("factor", "found"), [(1.0, False), (1.15, True)])
def test_hourly_means_of_flow_and_rise_agree_with_a_sound_heat_meter_only(factor, found):
    trial = Trial("fhw", SEED)
    trial.sound = trial.table = real_year("fhw", FIVE)[1]
    trial.add("power", "W", factor * 6000 * trial.kwh)
    result = analyse(trial.plant, trial.table.resample("1h").mean())
    assert ("heat_meter_mismatch" in {f.kind for f in result.findings()}) == found


def test_a_stuck_outlet_adds_nothing_to_the_heat():
    sound = Scenario(start=date(2018, 4, 1), days=90)
    fault = Fault("stuck_sensor", date(2018, 5, 1), 60, sensor=OUT)
    heat = [run(scenario).daily["heat_kwh"] for scenario in (replace(sound, faults=(fault,)), sound)]
    assert float(heat[0].sum()) == pytest.approx(float(heat[1].sel(time=slice("2018-04-30")).sum()), rel=0.01)


def test_a_stuck_sensor_and_a_dead_meter_last_over_two_new_years():
    scenario = Scenario(
        start=date(2018, 11, 1), days=470, step_seconds=1800, climate=CLIMATES["desert"], sensors=()
    )
    plant, table = simulated(scenario)
    stuck = table.copy()
    stuck.loc["2018-12-01":"2020-01-20", OUT] = 61.5
    discredited = analyse(plant, stuck).discredited
    assert (discredited["2018-12-01":"2020-01-20"] == bits("stuck_sensor")).all()
    assert not discredited["2020-01-21":].any()
    table.loc["2018-12-01":"2020-01-20", plant.arrays["main"].sensors[FLOW].column] = 0
    result = analyse(plant, table)
    assert [f.kind for f in result.findings()] == ["dead_meter"]
    assert result.daily["heat_kwh"].sel(time=slice("2018-12-05", "2020-01-19")).isnull().all()


def test_the_logbook_excludes_hours_or_one_sensor():
    trial = Trial("condat", SEED, (*FIVE, "power"))
    trial.put("power", trial.table["power"] * 0.5)
    noon = (trial.start.floor("D") - 3 * DAY + pd.Timedelta(hours=12)).tz_localize("UTC")
    entries = [
        {"start": noon + pd.Timedelta(minutes=5), "end": noon + pd.Timedelta(minutes=30)},
        {"start": trial.start.tz_localize("UTC"), "end": trial.end.tz_localize("UTC"), "sensor": "power"},
    ]
    assert trial.named(trial.run().findings(), "heat_meter_mismatch")
    trial.plant = trial.plant.model_copy(update={"logbook": Logbook(exclude=entries)})
    result = trial.run()
    assert not trial.named(result.findings(), "heat_meter_mismatch")
    excluded = result.discredited[result.discredited & bits("logbook") > 0]
    assert excluded.index.strftime("%H:%M").tolist() == ["12:00", "12:10", "12:20"]
    np.testing.assert_allclose(
        within(result, trial, "heat").sum(), within(result, trial, "flow_heat").sum(), 0.01
    )

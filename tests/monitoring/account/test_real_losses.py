"""Losses planted in the real FHW year. The truth is the untouched year's heat less the faulty one's."""

from collections import Counter
from datetime import date

import numpy as np
import pytest

from sunledger.catalog.period import parse_period
from sunledger.catalog.plant import Sensor
from sunledger.results.shortfall import Shortfall
from sunledger.results.unavailable import Unavailable
from sunledger.results.verdict import Judged
from tests.monitoring import planted_losses as planted
from tests.monitoring.planted_losses import Case, account, array_of, cause_of, true_loss
from tests.monitoring.real import FIVE, chain, real_year, with_array, with_logbook
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow

FULL_STORE = Case(planted.early_stop, "06-01", 60, 12.0)


def faulty(*cases, **logbook):
    plant, table = real_year()
    for case in cases:
        table = case.planted(plant, table)
    return analyse(with_logbook(plant, **logbook), table)


def lines(balance):
    return Counter({loss.cause: loss.mwh for loss in balance.losses})


def losing(run):
    return [finding for finding in run.findings() if cause_of(finding)]


@pytest.fixture(scope="module")
def twin():
    return faulty()


def test_the_untouched_year_has_no_loss_to_act_on(twin):
    assert not losing(twin)
    assert "thermosiphon" not in {finding.kind for finding in twin.findings()}
    assert lines(account(twin))["remainder"] > 0.9 * account(twin).lost_mwh
    assert any("full store" in note for note in account(twin).notes)


@pytest.mark.parametrize(
    "case",
    [
        Case(planted.pump_off, "05-20", 104),
        Case(planted.pump_off, "10-25"),
        Case(planted.stagnation, "07-03", 20),
        Case(planted.circulation, "07-01", size=50),
        Case(planted.late_start, "01-01", size=9),
        Case(planted.early_stop, "01-01", size=13),
        Case(planted.part_out, "07-01", size=0.25),
        Case(planted.optics, "06-05", 70, 0.2),
        Case(planted.insulation, "07-01", size=1),
        Case(planted.shade, "01-01", size=215),
        Case(planted.snow, "01-18", 13),
    ],
    ids=lambda case: f"{case.cause}-{case.start}",
)
def test_a_loss_is_one_finding_with_its_cause_and_cost(twin, case):
    run = faulty(case)
    [finding] = losing(run)
    assert (cause_of(finding), finding.open) == (case.cause, case.days is None)
    # Little of a winter day's sun becomes heat, so the certificate's few per cent too many weigh more.
    allowed = 0.2 if true_loss(run, twin) > 0.05 * account(twin).measured_mwh else 0.5
    assert finding.lost_kwh / 1000 == pytest.approx(true_loss(run, twin), rel=allowed)
    assert finding.lost_kwh / 1000 == pytest.approx(lines(account(run))[case.cause], rel=0.1)
    assert account(run).delivered_share < account(twin).delivered_share


def test_a_second_fault_on_top_of_the_first_is_its_own_finding():
    run = faulty(Case(planted.optics, "05-25", size=0.12), Case(planted.part_out, "07-20", 30, 0.4))
    assert [(f.cause, f.start[:7], f.open) for f in losing(run)] == [
        ("optics", "2017-05", True),
        ("part_out", "2017-07", False),
    ]


def test_the_map_shows_where_the_shade_is():
    cells = account(faulty(Case(planted.shade, "05-01", size=220))).sun_path
    high = [cell for cell in cells if cell.elevation > 30]
    assert np.median([cell.missing_share for cell in high if cell.azimuth > 230]) == pytest.approx(
        0.6, abs=0.06
    )
    assert np.median([cell.missing_share for cell in high if cell.azimuth < 210]) < 0.1


def test_cycling_is_counted_in_starts_a_day():
    plant, table = real_year(fine=True)
    table = table["2017-06-01":"2017-08-01"]
    run, sound = (
        analyse(plant, t) for t in (Case(planted.cycling, "07-01", size=0.2).planted(plant, table), table)
    )
    [finding] = losing(run)
    assert (finding.kind, finding.start[:10], finding.open) == ("short_cycling", "2017-07-01", True)
    assert finding.lost_kwh / 1000 == pytest.approx(true_loss(run, sound), rel=0.2)
    # Ten starts in each hour of operation.
    july = parse_period("2017-07")
    hours = float(sound.daily["operating_hours"].sel(time="2017-07").mean())
    assert account(run, july).starts_per_day == pytest.approx(10 * hours, rel=0.1)


@pytest.mark.parametrize(("start", "at_most"), [("06-01", True), ("07-01", False)])
def test_the_advice_calls_cycling_an_upper_limit_only_without_sound_days(start, at_most):
    plant, table = real_year(fine=True)
    run = analyse(
        plant, Case(planted.cycling, start, size=0.2).planted(plant, table["2017-06-01":"2017-08-01"])
    )
    [advice] = [advice for advice in run.main()[Judged].verdict.advice if advice.cause == "cycling"]
    assert ("upper limit" in advice.text) == at_most


def test_warm_pipes_at_night_are_a_finding_without_a_cost():
    run = faulty(Case(planted.thermosiphon, "09-01", size=45))
    [finding] = [finding for finding in run.findings() if finding.kind == "thermosiphon"]
    assert (finding.lost_kwh, finding.open) == (None, True)


def test_a_pump_that_never_ran_delivers_nothing(twin):
    run = faulty(Case(planted.pump_off, "01-01"))
    [finding] = losing(run)
    assert (finding.cause, finding.open, account(run).delivered_share) == ("pump_off", True, 0)
    assert account(run).potential_mwh == pytest.approx(account(twin).potential_mwh, rel=0.2)
    assert any("60 °C stands in" in note for note in account(run).notes)


@pytest.mark.parametrize("told_by", ["logbook", "shedding", "store_temperature"])
def test_heat_shed_on_purpose_is_its_own_line_and_no_finding(twin, told_by):
    plant, sound = real_year()
    table = FULL_STORE.planted(plant, sound)
    # The signal holds for the first hour of each rest only.
    full = (table["volume_flow"] == 0) & (sound["volume_flow"] > 0) & (table.index.hour == 12)
    if told_by == "logbook":
        run = faulty(FULL_STORE, shedding=[{"start": date(2017, 6, 1), "end": date(2017, 7, 30)}])
    else:
        table[told_by], unit, limit = (
            (full * 1.0, "1", None) if told_by == "shedding" else (60 + 30.0 * full, "degC", 90)
        )
        sensors = array_of(plant).sensors | {told_by: Sensor(column=told_by, unit=unit)}
        run = analyse(with_array(plant, sensors=sensors, store_limit=limit), table)
    assert not losing(run)
    [shed] = [loss for loss in account(run).losses if loss.on_purpose]
    assert shed.mwh == pytest.approx(true_loss(run, twin), rel=0.2)


def test_an_exclusion_stands_beside_the_account_with_its_potential(twin):
    entry = {"start": date(2017, 7, 1), "end": date(2017, 7, 31), "note": "Repair"}
    result = account(faulty(Case(planted.stagnation, "07-02", 20), exclude=[entry]))
    [exclusion] = result.exclusions
    july = account(twin, parse_period("2017-07")).potential_mwh
    assert (exclusion.note, exclusion.potential_mwh) == ("Repair", pytest.approx(july, rel=0.1))
    assert result.excluded_mwh == pytest.approx(exclusion.potential_mwh)
    assert result.doubtful_mwh == pytest.approx(sum(days.potential_mwh for days in result.doubtful))
    assert not lines(result)["stagnation"]


@pytest.mark.parametrize(
    ("lost", "allowed"), [(["volume_flow"], 0.05), (slice(None), 0.3)], ids=["meter", "logger"]
)
def test_a_gap_is_estimated_and_is_no_loss(twin, lost, allowed):
    """With the logger down, the weather is a guess too."""
    plant, table = real_year()
    table.loc["2017-07-05":"2017-07-24", lost] = np.nan
    run = analyse(plant, table)
    assert account(run).unmeasured_mwh - account(twin).unmeasured_mwh == pytest.approx(
        true_loss(run, twin), rel=allowed
    )
    assert account(run).lost_mwh < account(twin).lost_mwh


def without_outlet(days):
    """The heat is then known only while the pump rests."""
    plant, table = real_year()
    table.loc[days, "outlet_temperature"] = np.nan
    return analyse(plant, table)


def test_months_without_a_thermometer_are_estimated_and_have_no_efficiency(twin):
    run = without_outlet(slice("2017-05-01", "2017-08-31"))
    assert account(run).unmeasured_mwh - account(twin).unmeasured_mwh == pytest.approx(
        true_loss(run, twin), rel=0.1
    )
    assert "in time that can be judged" in run.main()[Judged].verdict.reasons[0]
    days = run.daily.sel(time=slice("2017-05-02", "2017-08-30")).isel(array=0)
    ran = days.where(days["operating_hours"] > 0, drop=True)
    assert ran.sizes["time"] > 100
    assert ran["efficiency"].isnull().all()
    assert (ran["coverage"] == 0).all()


def test_a_year_without_a_thermometer_has_not_delivered_nothing(twin):
    run = without_outlet(slice(None))
    assert account(run).gap_potential_mwh > 0.9 * account(twin).potential_mwh
    assert Shortfall.of(run.main()).judged_share < 0.05
    assert run.main()[Judged].verdict.status != "act"


def test_a_winter_does_not_stand_for_a_year_whose_summer_has_no_air_temperature(twin):
    plant, table = real_year()
    table.loc["2017-03-01":"2017-09-30", "ambient_temperature"] = np.nan
    run = analyse(plant, table)
    summer = float(twin.daily["heat_kwh"].sel(time=slice("2017-03-01", "2017-09-30")).sum()) / 1000
    assert account(run).without_weather_mwh == pytest.approx(summer, rel=0.01)
    assert "in time that can be judged" in run.main()[Judged].verdict.reasons[0]


def test_trackers_that_turn_the_only_pyranometer_away_lose_what_a_regression_gives():
    """A regression on Condat's undisturbed days gives 620 MWh."""
    result = account(analyse(*real_year("condat", FIVE)))
    assert lines(result)["tracker"] == pytest.approx(620, rel=0.1)
    assert any("rest of the day" in note for note in result.notes)


def test_the_account_closes_and_periods_add_up():
    run = faulty(Case(planted.late_start, "04-01", 60, 9.5), Case(planted.part_out, "07-10", size=0.3))
    whole, parts = account(run), [account(run, parse_period(f"2017-{month:02}")) for month in range(1, 13)]
    parts = [part for part in parts if not isinstance(part, Unavailable)]
    for balance in (whole, *parts):
        assert balance.potential_mwh - lines(balance).total() == pytest.approx(balance.measured_mwh)
    assert sum(part.potential_mwh for part in parts) == pytest.approx(whole.potential_mwh)
    for cause in ("late_start", "part_out"):
        assert sum(lines(part)[cause] for part in parts) == pytest.approx(lines(whole)[cause], rel=0.001)
    judged = whole.measured_mwh + sum(days.measured_mwh for days in whole.doubtful)
    assert judged == pytest.approx(float(run.daily["heat_kwh"].sum()) / 1000, rel=0.001)


def test_five_copies_of_a_year_lose_five_times_as_much():
    plant, table = real_year()
    table = Case(planted.part_out, "06-01", 60, 0.3).planted(plant, table)
    one, five = (account(analyse(plant, chain(table, years))) for years in (1, 5))
    assert five.lost_mwh == pytest.approx(5 * one.lost_mwh, rel=0.005)
    assert lines(five)["part_out"] == pytest.approx(5 * lines(one)["part_out"], rel=0.01)
    assert lines(five)["remainder"] == pytest.approx(5 * lines(one)["remainder"], rel=0.05)


def test_pipes_lower_the_potential_by_their_loss(twin):
    plant, table = real_year()
    piped = account(analyse(with_array(plant, pipe_loss=100.0), table))
    days = twin.daily.isel(array=0)
    # 100 W/K over the hours of operation, by hand. Warming up with that loss adds a little.
    by_hand = float(
        (100 * (days["mean_temperature_c"] - days["ambient_temperature_c"]) * days["operating_hours"]).sum()
    )
    assert account(twin).potential_mwh - piped.potential_mwh == pytest.approx(by_hand / 1e6, rel=0.2)
    assert (
        account(analyse(with_array(plant, pipe_volume=500.0), table)).potential_mwh
        < account(twin).potential_mwh
    )


def test_without_a_certificate_faults_are_still_found():
    plant, table = real_year()
    for case in (Case(planted.pump_off, "05-25", 10), Case(planted.part_out, "07-10", 20, 0.3)):
        table = case.planted(plant, table)
    run = analyse(with_array(plant, collector=None), table)
    assert isinstance(account(run), Unavailable)
    assert {"2017-05", "2017-07"} <= {finding.start[:7] for finding in losing(run)}


def test_a_wrong_area_withholds_the_account_but_hides_no_dead_pump():
    plant, table = real_year()
    run = analyse(with_array(plant, gross_area=5156.6), Case(planted.pump_off, "09-01").planted(plant, table))
    assert "in doubt" in account(run).reason
    assert [(finding.cause, finding.lost_kwh) for finding in losing(run)] == [("pump_off", None)]

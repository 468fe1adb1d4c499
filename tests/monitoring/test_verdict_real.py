"""Verdict, advice and rank for losses planted in the real FHW year. `benchmarks/verdicts.py` has more."""

from functools import cache

import pytest

from sunledger.monitoring.ranking import rank
from sunledger.results.verdict import Judged
from tests.audits import audited
from tests.monitoring import planted_losses as planted
from tests.monitoring.planted_losses import Case, running, true_loss
from tests.monitoring.real import FIVE, real_year
from tests.monitoring.runs import analyse

pytestmark = pytest.mark.slow


@cache
def untouched():
    return analyse(*real_year("fhw", FIVE))


def test_the_untouched_year_is_well_and_shares_its_rank_with_one_that_a_meters_error_could_make_of_it():
    verdict = untouched().main()[Judged].verdict
    assert (verdict.status, any(advice.cause for advice in verdict.advice)) == ("well", False)
    plant, table = real_year("fhw", FIVE)
    low = analyse(plant, table.assign(volume_flow=0.98 * table["volume_flow"]))
    assert [entry.ranks for entry in rank([audited(low), audited(untouched())], None)] == ["1–2", "1–2"]


@pytest.mark.parametrize(
    "case",
    [
        Case(planted.pump_off, "10-12"),
        Case(planted.part_out, "08-10", size=0.3),
        Case(planted.late_start, "04-01", size=9),
    ],
    ids=lambda case: case.cause,
)
def test_a_lasting_loss_is_the_first_advice_and_ranks_below_the_twin(case):
    plant, table = real_year("fhw", FIVE)
    run = analyse(plant, case.planted(plant, table))
    verdict = run.main()[Judged].verdict
    assert (verdict.status, verdict.advice[0].cause) == ("act", case.cause)
    assert verdict.advice[0].lost_kwh / 1000 == pytest.approx(true_loss(run, untouched()), rel=0.2)
    entries = rank([audited(run, "faulty"), audited(untouched(), "twin")], None)
    assert [(entry.plant, entry.ranks) for entry in entries] == [("twin", "1"), ("faulty", "2")]


def test_a_great_loss_that_is_over_needs_no_action():
    plant, table = real_year("fhw", FIVE)
    run = analyse(plant, Case(planted.early_stop, "06-01", 92, size=11).planted(plant, table))
    verdict = run.main()[Judged].verdict
    assert true_loss(run, untouched()) > 40
    assert (verdict.status, verdict.advice[0].cause) == ("look", "early_stop")


def test_a_sensor_that_puts_much_heat_in_doubt_in_little_time_is_the_first_advice():
    """Three weeks of July are 6 % of the year, but hold over a tenth of its heat."""
    plant, table = real_year("fhw", FIVE)
    table.loc["2017-07-05":"2017-07-25", "poa_global"] *= 1.6
    verdict = analyse(plant, table).main()[Judged].verdict
    assert "in doubt for time with" in verdict.decided_by
    assert verdict.advice[0].finding.kind == "sensor_disagreement"


def test_a_fault_that_goes_on_comes_before_a_doubt_that_is_over():
    plant, table = real_year("fhw", FIVE)
    table.loc["2017-07-05":"2017-07-25", "poa_global"] *= 1.6
    table = Case(planted.early_stop, "08-15", 47, size=11).planted(plant, table)
    verdict = analyse(plant, table[:"2017-09-28"]).main()[Judged].verdict
    assert (verdict.status, verdict.advice[0].cause) == ("act", "early_stop")
    assert verdict.advice[1].finding.kind == "sensor_disagreement"


@pytest.mark.parametrize(("factor", "status"), [(1, "cannot_tell"), (0.92, "look")])
def test_what_hourly_means_hide_does_not_count_against_the_field(factor, status):
    """In 10-minute means the same year is well."""
    plant, table = real_year("fhw", FIVE)
    table = table.resample("1h").mean()
    verdict = analyse(plant, table.assign(volume_flow=factor * table["volume_flow"])).main()[Judged].verdict
    assert verdict.status == status
    assert ("long step" in verdict.reasons[0]) == (status == "cannot_tell")


def test_a_controllers_trial_runs_call_for_no_action():
    """A minute of flow in every ten, by day while the pump rests, as for tubes. It takes next to no heat."""
    plant, table = real_year("fhw", FIVE, fine=True)
    table = table.loc["2017-08":"2017-10"].copy()
    trial = ~running(plant, table) & (table.index.minute % 10 == 0) & table.index.hour.isin(range(5, 17))
    table.loc[trial & table["volume_flow"].notna(), "volume_flow"] = table["volume_flow"].quantile(0.9)
    run = analyse(plant, table)
    (found,) = (finding for finding in run.findings() if finding.kind == "short_cycling")
    assert (found.open, found.calls_for_action) == (True, False)
    assert "trial runs" in found.evidence

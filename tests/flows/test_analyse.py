import shutil
from collections import Counter
from dataclasses import replace
from datetime import UTC, date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import xarray as xr

from sunledger.catalog.finding_kinds import bits
from sunledger.catalog.zones import local_date, local_midnight
from sunledger.cli import main
from sunledger.flows import keys
from sunledger.flows.analyse.blocks import load_block, load_fits
from sunledger.flows.analyse.plan import block_names, stored_calendar, stored_partials
from sunledger.flows.context import Context
from sunledger.monitoring import pipeline
from sunledger.monitoring.pipeline import analyse_block
from sunledger.monitoring.windows import Calendar
from sunledger.simulator import CLIMATES, Fault, Scenario, write_plant
from sunledger.storage.levels import load
from sunledger.storage.manifest import WEEK_SECONDS, Result
from tests.plants import (
    command,
    daily,
    daily_bytes,
    edit,
    run,
    snapshot,
    summary,
)


@pytest.mark.parametrize(("plant", "year"), [("simulated", 2019), ("fhw", 2017)])
def test_results_do_not_depend_on_where_blocks_are_cut(demo, plant, year):
    job = Context.open(demo).job(plant)
    manifest = job.store.manifest()
    fits, calendar = load_fits(job, manifest.results["learnt"].object), stored_calendar(job.plant, manifest)

    def block(first, last):
        return analyse_block(
            load_block(job, manifest, calendar.window(date(year, *first), date(year, *last))), fits
        )

    whole, halves = block((4, 1), (9, 30)), [block((4, 1), (6, 17)), block((6, 18), (9, 30))]
    for level in ("intervals", "daily"):
        joined = xr.concat([getattr(half, level) for half in halves], "time", data_vars="minimal")
        for name, values in getattr(whole, level).data_vars.items():
            np.testing.assert_allclose(joined[name], values, rtol=1e-6, atol=1e-6, err_msg=name)


@pytest.mark.slow
def test_a_new_day_recomputes_its_year_only_and_equals_a_run_from_scratch(tmp_path, capsys):
    grown, scratch = tmp_path / "grown", tmp_path / "scratch"
    scenario = Scenario(start=date(2019, 1, 1), days=900, step_seconds=3600)
    write_plant(grown, "field", scenario)
    run(grown)
    earlier = [grown / "store/field" / level / "2020.zarr" for level in ("measured", "intervals")]
    before = [snapshot(group) for group in earlier]
    write_plant(grown, "field", replace(scenario, days=901))
    capsys.readouterr()
    run(grown)
    assert "analysed 1 year" in capsys.readouterr().out
    assert [snapshot(group) for group in earlier] == before

    shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
    run(scratch)
    assert daily_bytes(grown, "field") == daily_bytes(scratch, "field")
    assert summary(grown, "field") == summary(scratch, "field")


@pytest.mark.slow
def test_a_year_that_comes_with_the_fits_equals_that_year_alone(demo):
    job = Context.open(demo).job("fhw")
    manifest = job.store.manifest()
    calendar = stored_calendar(job.plant, manifest)
    assert calendar.baselines() == calendar.blocks()[2017]
    block = load_block(job, manifest, calendar.years()[2017])
    alone = analyse_block(block, load_fits(job, manifest.results["learnt"].object))
    xr.testing.assert_equal(alone.daily, load(job.store, manifest, "daily"))
    xr.testing.assert_equal(alone.intervals, load(job.store, manifest, "intervals/2017"))
    stored = job.store.result(manifest, "digest/2017/0")
    assert pipeline.pack_partials([alone.partials]) == stored


def test_only_an_open_year_after_the_baseline_is_cut():
    def starts(last):
        first, stop = (local_midnight(day, UTC) for day in (date(2019, 4, 10), last + timedelta(1)))
        blocks = Calendar(first, stop, UTC).blocks()
        return {year: [local_date(block.start, UTC).month for block in own] for year, own in blocks.items()}

    assert starts(date(2020, 4, 30)) == {2019: [4], 2020: [1]}
    assert starts(date(2021, 1, 2)) == {2019: [4], 2020: [1, 12], 2021: [1]}
    assert starts(date(2020, 7, 2)) == {2019: [4], 2020: [1, 6]}
    assert starts(date(2021, 1, 31)) == {2019: [4], 2020: [1], 2021: [1]}


def test_blocks_are_summarised_in_the_order_of_time():
    places = [(year, index) for year in (2020, 2021) for index in range(12)]
    results = {name: Result(key="", object=name) for place in places[::-1] for name in block_names(*place)}
    assert stored_partials(results) == [f"digest/{year}/{index}" for year, index in places]


@pytest.mark.slow
def test_a_months_pdf_is_written_once_and_is_that_of_a_run_from_scratch(tmp_path):
    grown, scratch = tmp_path / "grown", tmp_path / "scratch"
    write_plant(grown, "field", Scenario(start=date(2020, 1, 1), days=366 + 181 + 28, step_seconds=3600))
    year = grown / "data/field/simulated-2021.csv"
    header, *lines = year.read_text().splitlines(keepends=True)
    june, july = lines[: -24 * 28], lines[-24 * 28 :]
    year.write_text("".join([header, *june]))
    run(grown)
    pdf = grown / "reports/field/report-2021-06.pdf"
    first = pdf.stat().st_mtime_ns

    def deliver(since, until):
        year.with_name(f"simulated-july-{since}.csv").write_text(
            "".join([header, *july[24 * since : 24 * until]])
        )
        run(grown)
        assert pdf.stat().st_mtime_ns == first

    for day in range(3):
        deliver(day, day + 1)

    # On its last day the month shared its trends with the whole record. Here it is summarised by itself.
    shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
    run(scratch)
    for name in (pdf.name, "summary.json", "daily.csv", "index.html", "details.html"):
        assert (scratch / "reports/field" / name).read_bytes() == pdf.with_name(name).read_bytes(), name

    deliver(3, 28)  # by then June has joined the block of the months before it
    year.write_text("".join([header, *june[:-128], *june[-78:]]))
    run(grown)
    assert pdf.stat().st_mtime_ns != first


@pytest.mark.slow
def test_a_months_pdf_follows_what_later_days_tell_of_its_gap(tmp_path):
    """A gap is estimated from the days on both sides, and here the field delivers nothing on the far side."""
    grown, scratch = tmp_path / "grown", tmp_path / "scratch"
    failed = Fault("stagnation", date(2021, 7, 3), 12)
    scenario = Scenario(start=date(2020, 1, 1), days=366 + 181 + 14, step_seconds=3600, faults=(failed,))
    write_plant(grown, "field", scenario)
    year, pdf = grown / "data/field/simulated-2021.csv", "reports/field/report-2021-06.pdf"
    header, *lines = year.read_text().splitlines(keepends=True)
    year.write_text("".join([header, *lines[: -24 * 24], *lines[-24 * 16 : -24 * 12]]))
    run(grown)
    first = (grown / pdf).read_bytes()
    year.with_name("simulated-july.csv").write_text("".join([header, *lines[-24 * 12 :]]))
    run(grown)
    shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
    run(scratch)
    assert (grown / pdf).read_bytes() == (scratch / pdf).read_bytes() != first


@pytest.mark.slow
def test_a_years_first_days_write_the_year_before_again_only_if_it_changes(tmp_path):
    grown, scratch = tmp_path / "grown", tmp_path / "scratch"
    scenario = Scenario(start=date(2019, 7, 1), days=184 + 366 + 1, step_seconds=3600)
    ended = ["store/field/measured/2020.zarr/zarr.json", "store/field/intervals/2020.zarr/zarr.json"]
    ended.append("reports/field/days/2020.js")

    def written():
        run(grown)
        return [(grown / name).stat().st_mtime_ns for name in ended]

    write_plant(grown, "field", replace(scenario, days=scenario.days + 1))
    old, new = (grown / f"data/field/simulated-{year}.csv" for year in (2020, 2021))
    header, *january = new.read_text().splitlines(keepends=True)
    new.write_text("".join([header, *january[:24]]))
    first = written()
    new.write_text("".join([header, *january]))
    assert written() == first

    shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
    run(scratch)
    for name in ("days/2020.js", "summary.json", "daily.csv", "index.html", "details.html"):
        assert len({(each / "reports/field" / name).read_bytes() for each in (grown, scratch)}) == 1, name

    # A refused reading is shown as it was logged, though no interval tells one such from another.
    column, lines = header.split(",").index("ambient_temperature"), old.read_text().splitlines(keepends=True)
    for absurd in ("400", "500"):
        cells = lines[-30].split(",")
        lines[-30] = ",".join([*cells[:column], absurd, *cells[column + 1 :]])
        old.write_text("".join(lines))
        before, first = first, written()
        assert not set(first) & set(before)


def test_a_fleet_closes_its_year_on_many_days_and_none_is_a_months_first_or_last():
    def closing_day(name):
        for day in range(1, 32):
            stop = local_midnight(date(2021, 1, day), UTC, days_later=1)
            if len(Calendar(0, stop, UTC).blocks(name=name)[2020]) == 1:
                return day

    closed = Counter(closing_day(f"Plant {number}") for number in range(100))
    assert set(closed) <= set(range(9, 28))
    assert max(closed.values()) <= 12  # by hand: 100 plants on 19 days are 5.3 a day, plus 3 σ of 2.2


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "UTC", "Pacific/Pago_Pago"])
def test_a_new_day_changes_no_week_that_a_closed_block_reads(zone):
    """Keys are made from whole weeks, so a block that reads from the open one would be analysed again each day."""
    zone = ZoneInfo(zone)
    for day in (date(2021, 2, 28) + timedelta(days) for days in range(300)):
        stop = local_midnight(day, zone, days_later=1)
        for name in map(str, range(30)):
            closed, _ = Calendar(local_midnight(date(2019, 1, 1), zone), stop, zone).blocks(name=name)[2021]
            assert (closed.read_stop - 1) // WEEK_SECONDS < stop // WEEK_SECONDS, (day, name)


@pytest.mark.slow
def test_a_record_that_grows_and_shrinks_over_the_edges_of_blocks_equals_a_run_from_scratch(
    tmp_path, monkeypatch
):
    grown, start, analysed = tmp_path / "grown", date(2019, 9, 1), []
    stuck = Fault("stuck_sensor", date(2020, 10, 10), 95, sensor="inlet_temperature")
    scenario = Scenario(start=start, step_seconds=3600, climate=CLIMATES["desert"], faults=(stuck,))
    analyse_block = pipeline.analyse_block

    def counted(block, *others):
        analysed.append(int(block.inside.sum()) // 144)
        return analyse_block(block, *others)

    def run_until(last):
        write_plant(grown, "field", replace(scenario, days=(last - start).days + 1))
        analysed.clear()
        assert command("ingest", grown) == command("analyse", grown) == 0
        return set(analysed)

    def assert_as_from_scratch():
        scratch = tmp_path / "scratch"
        shutil.rmtree(scratch, ignore_errors=True)
        shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
        assert command("ingest", scratch) == command("analyse", scratch) == 0
        for level in ("intervals/2020.zarr", "daily.zarr"):
            one, other = (
                xr.load_dataset(w / "store/field" / level, consolidated=False) for w in (grown, scratch)
            )
            xr.testing.assert_identical(one, other)

    monkeypatch.setattr(pipeline, "analyse_block", counted)
    run_until(date(2020, 11, 30))
    assert run_until(date(2020, 12, 1)) == {31}  # November and a day
    assert run_until(date(2020, 12, 28)) == {335, 28}
    assert run_until(date(2020, 12, 29)) == {29}
    assert_as_from_scratch()
    run_until(date(2021, 1, 2))
    assert run_until(date(2021, 1, 30)) == {30, 366}
    assert_as_from_scratch()
    assert main(["store", "forget", "field", "data/field/simulated-2021.csv", "-w", str(grown)]) == 0
    (grown / "data/field/simulated-2021.csv").unlink()
    assert command("ingest", grown) == command("analyse", grown) == 0
    assert_as_from_scratch()


@pytest.mark.slow
def test_a_stuck_sensor_stays_discredited_in_the_store_while_the_years_grow(tmp_path, capsys):
    grown, scratch = tmp_path / "grown", tmp_path / "scratch"
    stuck = Fault("stuck_sensor", date(2018, 12, 1), 500, sensor="inlet_temperature")
    scenario = Scenario(
        start=date(2018, 11, 1), days=460, step_seconds=3600, climate=CLIMATES["desert"], faults=(stuck,)
    )
    write_plant(grown, "field", replace(scenario, days=459))
    run(grown)
    write_plant(grown, "field", scenario)
    capsys.readouterr()
    run(grown)
    assert "analysed 1 year" in capsys.readouterr().out
    with xr.open_zarr(grown / "store/field/intervals/2020.zarr", consolidated=False) as year:
        assert (year["discredited"].sel(time=slice("2020-01-31")) == bits("stuck_sensor")).all()
        assert year["discredited"].attrs["flag_masks"][-1] <= np.iinfo(year["discredited"].dtype).max

    shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
    run(scratch)
    assert daily_bytes(grown, "field") == daily_bytes(scratch, "field")
    assert summary(grown, "field") == summary(scratch, "field")


def test_a_changed_plant_file_is_analysed_again_without_reading_files(roof, capsys):
    run(roof)
    edit(roof / "plants/roof.toml", "gross_area = 10", "gross_area = 20")
    assert command("report", roof) == 1
    assert "has changed since the analysis" in capsys.readouterr().err
    run(roof)
    assert "read" not in capsys.readouterr().out
    assert daily(roof, "heat_kwh_m2") == [1.2, 1.2]


def test_a_new_algorithm_version_invalidates_the_analysis(roof, capsys, monkeypatch):
    run(roof)
    capsys.readouterr()
    version = keys.algorithm_version
    monkeypatch.setattr(keys, "algorithm_version", lambda step: "new" if step == "analyse" else version(step))
    assert command("analyse", roof) == 0
    assert "analysed 1 year" in capsys.readouterr().out


def test_a_deleted_report_is_written_again(roof):
    run(roof)
    before = daily_bytes(roof)
    (roof / "reports/roof/daily.csv").unlink()
    run(roof)
    assert daily_bytes(roof) == before

"""Late, overlapping, corrected and deleted files. A kelvin of rise is 2.4 kWh a day (tests/plants.py)."""

import os
import random
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sunledger import open_workspace
from tests.plants import (
    add_file,
    add_plant,
    command,
    daily,
    daily_bytes,
    edit,
    readings,
    run,
    snapshot,
    summary,
)


def heat(workspace):
    run(workspace)
    return daily(workspace, "heat_kwh")


def test_a_second_run_writes_nothing(roof, capsys):
    run(roof)
    before = snapshot(roof)
    run(roof)
    assert snapshot(roof) == before
    assert "1 plant with nothing new" in capsys.readouterr().out


def test_a_copy_of_a_file_adds_nothing(roof):
    run(roof)
    before = snapshot(roof / "store" / "roof" / "intervals")
    shutil.copy(roof / "data/roof/june.csv", roof / "data/roof/copy.csv")
    assert heat(roof) == [24, 24]
    assert snapshot(roof / "store" / "roof" / "intervals") == before


def test_a_late_file_lands_in_its_place(roof):
    run(roof)
    add_file(roof, "late.csv", readings("2021-05-30", days=1, rise=5))
    assert heat(roof) == [12, None, 24, 24]


def test_of_overlapping_files_the_one_written_last_wins_but_erases_nothing(roof, capsys):
    run(roof)
    add_file(roof, "a-fix.csv", readings("2021-06-02", days=1, rise=5).assign(sun=np.nan), written=10)
    assert heat(roof) == [24, 12]
    assert daily(roof, "irradiation_kwh_m2") == [4.8, 4.8]
    assert "a-fix.csv and data/roof/june.csv disagree at 36 stamp" in capsys.readouterr().err
    os.utime(roof / "data/roof/june.csv")
    assert heat(roof) == [24, 12]
    (roof / "data/roof/june.csv").rename(roof / "data/roof/renamed.csv")
    assert heat(roof) == [24, 12]
    assert len(summary(roof)["inputs"]["files"]) == 2


def test_a_file_corrected_in_place_is_noticed_even_with_its_old_size_and_time(roof):
    run(roof)
    add_file(roof, "june.csv", readings(rise=20), written=0)
    assert heat(roof) == [48, 48]


def test_a_logger_that_rolls_its_file_over_loses_nothing(roof):
    run(roof)
    add_file(roof, "june.csv", readings("2021-06-02", rise=5))
    assert heat(roof) == [24, 12, 12]


def test_a_corrected_mapping_reads_the_files_again(roof):
    add_file(roof, "june.csv", readings().assign(other=readings(rise=5).outlet))
    run(roof)
    edit(roof / "plants/roof.toml", '"outlet"', '"other"')
    assert heat(roof) == [12, 12]


def test_a_corrected_zone_moves_the_rows_and_leaves_none_behind(roof):
    run(roof)
    edit(roof / "plants/roof.toml", 'timezone = "UTC"\nstamp', 'timezone = "+02:00"\nstamp')
    run(roof)
    time = open_workspace(roof).open("roof", "measured").indexes["time"]
    assert (time[0], len(time)) == (pd.Timestamp("2021-05-31 22:00"), 288)


def test_deleted_files_stay_stored_and_follow_a_corrected_unit(roof, capsys):
    edit(roof / "plants/roof.toml", '"kg/s"', '"kg/min"')
    assert heat(roof) == [0.4, 0.4]
    shutil.rmtree(roof / "data")
    assert heat(roof) == [0.4, 0.4]
    edit(roof / "plants/roof.toml", '"kg/min"', '"kg/s"')
    add_file(roof, "next.csv", readings("2021-06-03", days=1))
    assert heat(roof) == [24, 24, 24]
    assert "june.csv cannot be read again" in capsys.readouterr().err
    run(roof, "--force")
    assert daily(roof, "heat_kwh") == [24, 24, 24]


def test_a_file_that_was_rolled_over_is_not_said_to_be_unreadable_itself(roof, capsys):
    run(roof)
    add_file(roof, "june.csv", readings("2021-06-03", days=1))
    edit(roof / "plants/roof.toml", '"kg/s"', '"kg/min"')
    run(roof)
    assert "an earlier version of data/roof/june.csv cannot be read again" in capsys.readouterr().err


def test_deleted_files_follow_a_scale_unless_they_stated_their_unit(roof):
    add_file(roof, "next.csv", readings("2021-06-03", days=1).rename(columns={"flow": "flow [kg/s]"}))
    run(roof)
    shutil.rmtree(roof / "data")
    edit(roof / "plants/roof.toml", '"kg/s"', '"kg/s", scale = 0.5')
    assert heat(roof) == [12, 12, 24]


def test_two_meters_in_the_files_of_one_source_are_reported(roof, capsys):
    add_file(roof, "boiler.csv", readings("2021-06-01 00:05", rise=40)[["outlet"]] + 20)
    assert command("ingest", roof) == 0
    assert "boiler.csv and data/roof/june.csv take turns" in capsys.readouterr().err


def test_a_column_that_only_deleted_files_had_is_no_mistake(roof):
    run(roof)
    shutil.rmtree(roof / "data")
    add_file(roof, "next.csv", readings("2021-06-03", days=1).drop(columns="air"))
    assert command("check", roof) == 0
    assert heat(roof) == [24, 24, 24]
    assert daily(roof, "ambient_temperature_c") == [20, 20, None]


@pytest.mark.slow
def test_a_file_that_the_pattern_no_longer_matches_is_let_go(roof):
    add_file(roof, "wrong.csv", readings("2019-06-03", days=1))
    run(roof)
    edit(roof / "plants/roof.toml", "*.csv", "j*.csv")
    assert heat(roof) == [24, 24]
    assert sorted(path.name for path in (roof / "store").rglob("*.zarr")) == [
        "2021.zarr",
        "2021.zarr",
        "daily.zarr",
    ]


@pytest.mark.parametrize("pattern", ["*.cvs", "other.csv"])
@pytest.mark.slow
def test_a_mistyped_pattern_loses_nothing(roof, pattern):
    run(roof)
    add_file(roof, "june.csv", readings("2021-06-02", rise=5))
    add_file(roof, "other.csv", readings("2021-06-04", days=1))
    run(roof)
    edit(roof / "plants/roof.toml", "*.csv", pattern)
    run(roof)
    edit(roof / "plants/roof.toml", pattern, "*.csv")
    assert heat(roof) == [24, 12, 12, 24]


def test_an_unreadable_file_costs_only_itself_until_it_is_gone(roof, capsys):
    junk = roof / "data/roof/junk.csv"
    junk.write_bytes(random.Random(0).randbytes(3000))
    for _ in range(2):
        assert command("run", roof) == 1
        assert "junk.csv" in capsys.readouterr().err
    assert daily(roof, "heat_kwh") == [24, 24]
    junk.unlink()
    run(roof)
    assert summary(roof)["warnings"] == []


def test_a_step_that_changes_between_years(tmp_path):
    add_plant(tmp_path, zone="Europe/Vienna")
    add_file(tmp_path, "old.csv", readings("2020-12-27", days=5, step=900))
    add_file(tmp_path, "new.csv", readings("2021-01-01", days=5, step=120))
    assert heat(tmp_path)[:10] == pytest.approx([24] * 10)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_any_history_ends_where_a_run_from_scratch_does(tmp_path, seed):
    """Files around a new year arrive, overlap, grow and are corrected in random order, as is the plant file."""
    chance, grown, scratch = random.Random(seed), tmp_path / "grown", tmp_path / "scratch"
    plant_file = add_plant(grown, zone="Europe/Vienna", stamp=chance.choice(["start", "end"]))
    edit(plant_file, "tilt = 30", 'tilt = 30\ncollector = "arcon-htheatstore-35-10"')
    spans = {}
    for written in range(7):
        name = f"{chance.randrange(4)}.csv"
        start, days = spans.get(name) or (
            pd.Timestamp("2020-12-15") + pd.Timedelta(days=chance.randrange(25)),
            1,
        )
        spans[name] = start, days + chance.randrange(6)
        table = readings(*spans[name], rise=chance.uniform(2, 12))
        table = table.mask(np.random.default_rng([seed, written]).random(table.shape) < 0.03)
        add_file(grown, name, table, written=written)
        if written == 4:
            edit(plant_file, *chance.choice([("tilt = 30", "tilt = 45"), ('"kg/s"', '"t/h"')]))
        if chance.random() < 0.8:
            run(grown)
    run(grown)
    shutil.copytree(grown, scratch, ignore=shutil.ignore_patterns("store", "reports"))
    run(scratch)
    assert daily_bytes(grown) == daily_bytes(scratch)
    assert summary(grown) == summary(scratch)
    for level in ("measured", "intervals", "daily"):
        xr.testing.assert_equal(*(open_workspace(path).open("roof", level) for path in (grown, scratch)))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_a_file_whose_name_is_not_utf_8_is_named_and_stops_no_other(tmp_path, capsys):
    add_plant(tmp_path)
    add_file(tmp_path, "june.csv", readings(days=1))
    odd = add_file(tmp_path, os.fsdecode(b"m\xe4rz.csv"), readings("2021-06-02", days=1))
    assert command("run", tmp_path) == 1
    assert "data/roof/m?rz.csv: not read: its name is not UTF-8. Rename it." in capsys.readouterr().err
    assert daily(tmp_path, "heat_kwh_m2") == [2.4]
    odd.rename(odd.with_name("märz.csv"))
    run(tmp_path)
    assert daily(tmp_path, "heat_kwh_m2") == [2.4, 2.4]

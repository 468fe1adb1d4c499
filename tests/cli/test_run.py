import subprocess
import sys
from datetime import date

import pytest

from sunledger.cli import main
from sunledger.simulator import Fault, Scenario, write_plant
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


def test_the_three_steps_one_by_one_equal_a_run(roof, capsys):
    assert command("analyse", roof) == 1
    assert "nothing is ingested yet" in capsys.readouterr().err
    assert [command(verb, roof) for verb in ("ingest", "analyse", "report")] == [0, 0, 0]
    before = snapshot(roof)
    run(roof)
    assert snapshot(roof) == before
    assert f"Open {roof / 'reports' / 'roof' / 'index.html'}" in capsys.readouterr().out


def test_a_failing_plant_does_not_stop_the_others_and_is_on_the_fleet_page(roof, capsys):
    add_plant(roof, "empty")
    edit(add_plant(roof, "typo"), "tilt", "tlit")
    assert command("run", roof) == 1
    errors = capsys.readouterr().err
    assert "no file matches 'data/empty/*.csv'" in errors
    assert "typo.toml: arrays.main.tlit" in errors
    assert daily(roof, "heat_kwh") == [24, 24]
    run(roof, "roof")
    page = (roof / "reports" / "index.html").read_text()
    assert "tlit" in page
    assert str(roof) not in page
    assert command("run", roof, "typo") == 2


@pytest.mark.parametrize("verb", ["check", "run"])
def test_a_missing_column_names_file_key_and_the_nearest_column(roof, capsys, verb):
    edit(roof / "plants/roof.toml", '"outlet"', '"outlett"')
    assert command(verb, roof) == 2
    errors = capsys.readouterr().err
    for words in ("roof.toml", "arrays.main.sensors.outlet_temperature", "'outlet'"):
        assert words in errors


def test_check_says_what_would_unlock_an_analysis_and_writes_nothing(roof, capsys):
    edit(roof / "plants/roof.toml", "mass_flow =", "# mass_flow =")
    before = snapshot(roof)
    assert command("check", roof) == 0
    assert "needs the sensor volume_flow, mass_flow, power or heat_counter" in capsys.readouterr().out
    assert snapshot(roof) == before


def test_a_plant_without_flow_gets_what_can_be_computed(roof, capsys):
    edit(roof / "plants/roof.toml", "mass_flow =", "# mass_flow =")
    run(roof)
    assert "heat not measured" in capsys.readouterr().out
    assert (daily(roof, "heat_kwh"), daily(roof, "irradiation_kwh_m2")) == ([None, None], [4.8, 4.8])
    assert summary(roof)["arrays"]["main"]["heat_mwh"] is None


def test_a_weather_station_is_a_plant(roof):
    path = roof / "plants/roof.toml"
    path.write_text(path.read_text().split("[arrays")[0] + 'ghi = { column = "sun", unit = "W/m2" }\n')
    run(roof)
    assert summary(roof)["arrays"] == {}
    for level in ("measured", "daily"):
        for name in ("a.csv", "a.nc"):
            assert command("export", roof, "roof", "--level", level, "-o", roof / name) == 0
    assert "4.8" in (roof / "a.csv").read_text()


def test_two_arrays_from_two_sources(roof):
    add_file(roof, "west.txt", readings(step=60, rise=5).add_prefix("w_"))
    path = roof / "plants/roof.toml"
    text = path.read_text().replace(", unit", ', source = "logger", unit')
    west = (
        text[text.index("[arrays") :]
        .replace("main", "west")
        .replace('"logger"', '"second"')
        .replace('column = "', 'column = "w_')
    )
    source = '[sources.second]\nfiles = "data/roof/*.txt"\ntimezone = "UTC"\nstamp = "start"\n'
    path.write_text(text + west + source)
    run(roof)
    assert {key: array["heat_mwh"] for key, array in summary(roof)["arrays"].items()} == pytest.approx(
        {"main": 0.048, "west": 0.024}
    )


@pytest.mark.slow
def test_a_pool_of_processes_gives_the_same_results(roof):
    for plant in "abc":
        add_plant(roof, plant)
        add_file(roof, "june.csv", readings(), plant=plant)
    run(roof, "roof", "--workers", 1)
    run(roof, "--workers", 2)
    assert {daily_bytes(roof, plant) for plant in "abc"} == {daily_bytes(roof)}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "rof"], "Did you mean 'roof'"),
        (["run", "--workers", "0"], "--workers"),
        (["run", "--frce"], "--frce"),
        (["report", "--period", "May"], "2017-05"),
        (["audit", "--fail-under", "90"], "0.9"),
        (["export", "roof", "-o", "a.xls"], "--format"),
    ],
)
def test_wrong_usage_is_status_2(roof, capsys, arguments, words):
    assert main([*arguments, "-w", str(roof)]) == 2
    assert words in capsys.readouterr().err


def test_a_folder_that_is_no_workspace_and_a_mistake_in_the_settings(roof, capsys):
    assert command("run", roof / "data") == 2
    assert "not a workspace" in capsys.readouterr().err
    (roof / "sunledger.toml").write_text("[schedule]\nweakly = false\n")
    assert command("run", roof) == 2
    assert "sunledger.toml: schedule.weakly: unknown key. Did you mean 'weekly'?" in capsys.readouterr().err


def test_help_and_a_run_with_nothing_new_import_no_heavy_library(roof):
    run(roof)
    script = "import sys; from sunledger.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    for arguments in (["--help"], ["run", "-w", roof]):
        result = subprocess.run(
            [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True
        )
        assert not {"pandas", "pvlib", "numba", "prefect", "dask", "polars"} & set(result.stdout.split())


@pytest.mark.slow
@pytest.mark.parametrize("faults", [(), (Fault("clock_shift", date(2018, 6, 10), 10),)])
def test_the_closing_lines_say_when_their_figures_include_doubtful_days(tmp_path, capsys, faults):
    write_plant(tmp_path, "field", Scenario(start=date(2018, 6, 1), days=30, faults=faults))
    run(tmp_path)
    assert ("readings are in doubt" in capsys.readouterr().out) == bool(faults)

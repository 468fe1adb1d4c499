import json

import pytest

from sunledger.cli import main


def test_a_planted_fault_reaches_the_summary(tmp_path):
    options = [
        "--start",
        "2020-06-01",
        "--years",
        "0.1",
        "--fault",
        "stagnation:2020-06-10:3",
        "--climate",
        "desert",
    ]
    assert main(["simulate", "roof", "-w", str(tmp_path), *options]) == 0
    assert main(["run", "-w", str(tmp_path)]) == 0
    summary = json.loads((tmp_path / "reports/roof/summary.json").read_text())
    [finding] = summary["findings"]
    assert summary["plant"]["simulated"]
    assert (finding["kind"], finding["start"][:10], finding["end"][:10]) == (
        "stagnation",
        "2020-06-10",
        "2020-06-12",
    )
    assert finding["start"].endswith("-07:00")


def test_a_fleet_is_written(tmp_path):
    assert main(["simulate", "--fleet", "3", "--years", "0.01", "-w", str(tmp_path)]) == 0
    assert sorted(path.stem for path in (tmp_path / "plants").iterdir()) == ["sim-001", "sim-002", "sim-003"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["../x"], "cannot name a plant"),
        (["--climate", "dessert"], "desert"),
        (["--fault", "stagnation"], "KIND:DATE:DAYS"),
        (["--fault", "stagnaton:2019-01-01"], "stagnation"),
        (["--years", "nan"], "--years"),
        (["--fleet", "0"], "--fleet"),
    ],
)
def test_wrong_options_write_nothing(tmp_path, capsys, options, complaint):
    assert main(["simulate", *options, "-w", str(tmp_path)]) == 2
    assert complaint in capsys.readouterr().err
    assert not list(tmp_path.iterdir())

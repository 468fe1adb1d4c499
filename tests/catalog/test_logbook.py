from datetime import date

import pytest

from sunledger.catalog.plant import load_plant
from sunledger.errors import ConfigError
from tests.plants import add_plant


def with_logbook(workspace, text):
    path = add_plant(workspace)
    path.write_text(path.read_text() + text)
    return load_plant(path)


def test_an_entry_holds_for_its_array_or_for_all(tmp_path):
    text = '[[logbook.cleaning]]\ndate = 2020-04-01\n[[logbook.cleaning]]\ndate = 2021-04-01\narray = "main"'
    everywhere, one = with_logbook(tmp_path, text).logbook.cleaning
    assert everywhere.date == date(2020, 4, 1)
    assert (everywhere.concerns("other"), one.concerns("other"), one.concerns("main")) == (True, False, True)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[[logbook.exclude]]\nstart = 2020-05-02\nend = 2020-05-01", r"logbook.exclude.0.end: is before"),
        ('[[logbook.cleaning]]\ndate = 2020-05-02\narray = "mian"', r"logbook.cleaning.0.array.*main"),
        (
            '[[logbook.sensor_swap]]\ndate = 2020-05-02\nsensor = "poa_globl"',
            r"sensor_swap.0.sensor.*poa_global",
        ),
        ("[[logbook.cleanings]]\ndate = 2020-05-02", r"logbook.cleanings.*cleaning"),
    ],
)
def test_a_mistake_names_its_key(tmp_path, text, complaint):
    with pytest.raises(ConfigError, match=complaint):
        with_logbook(tmp_path, text)

"""The summary's text is put together from parts. Python's own JSON is the peer."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime

import pytest

from sunledger.analytics.numerics.days import utc_stamps
from sunledger.results.summary import Provenance, Summary


@dataclass(frozen=True)
class Remark:
    remark: str


def without_repeats(pairs):
    assert len(pairs) == len(dict(pairs))
    return dict(pairs)


@pytest.mark.parametrize("plant", ["fhw", "simulated"])
def test_a_summary_is_strict_json_with_each_key_once_and_each_level_indented(demo, plant):
    text = (demo / "reports" / plant / "summary.json").read_text("utf-8")
    document = json.loads(text, object_pairs_hook=without_repeats, parse_constant=pytest.fail)

    def indents(lines):
        return [len(line) - len(line.lstrip()) for line in lines.splitlines()]

    assert indents(text) == indents(json.dumps(document, indent=1))


def test_a_stored_summary_takes_further_and_changed_results(demo):
    text = (demo / "reports" / "fhw" / "summary.json").read_bytes()
    summary, expected = Summary.from_json(text), json.loads(text)
    summary.add(Provenance(summary[Provenance].inputs, ("new",)))
    summary.arrays["south"].add(Remark('a "line"\n}'))
    expected["warnings"], expected["arrays"]["south"]["remark"] = ["new"], 'a "line"\n}'
    assert json.loads(summary.to_json(), object_pairs_hook=without_repeats) == expected


def test_stamps_are_written_as_the_standard_library_writes_them():
    given = [0, -1500, 1_709_251_199_000, 1_709_251_199_999, 4_102_444_800_000]
    given += range(-2_000_000_000_000, 5_000_000_000_000, 999_983_000)
    expected = [datetime.fromtimestamp(each / 1000, UTC).isoformat() for each in given]
    assert utc_stamps([*given, None]) == [*expected, None]
    assert utc_stamps([]) == []

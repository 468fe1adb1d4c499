from dataclasses import replace

import numpy as np

from sunledger.catalog.zones import parse_zone
from sunledger.monitoring.events import Event
from sunledger.monitoring.findings.episodes import merge


def stagnation(day):
    return Event("stagnation", "main", day, day * 86400 + 36000, day * 86400 + 50400, 4, 150, 10)


def test_dull_days_do_not_split_an_episode_but_sunny_ones_do():
    events, zone = [stagnation(1), stagnation(12)], parse_zone("+01:00")
    [one] = merge(events, lambda *_: np.array([1, 12]), 20 * 86400, zone, lambda *_: None)
    assert (one.start, one.end) == ("1970-01-02T11:00:00+01:00", "1970-01-13T15:00:00+01:00")
    assert (one.hours, one.lost_kwh, one.open) == (8, 20, True)
    assert [
        finding.open for finding in merge(events, lambda *_: np.arange(20), 20 * 86400, zone, lambda *_: None)
    ] == [
        False,
        False,
    ]


def merged(events, end):
    return merge(events, lambda *_: np.arange(40.0), end, parse_zone("UTC"), lambda *_: None)


def test_an_episode_is_pausing_for_exactly_as_long_as_a_further_event_would_join_it():
    for day in range(4, 10):
        (alone,) = merged([stagnation(0)], (day + 1) * 86400)
        joins = len(merged([stagnation(0), stagnation(day)], (day + 1) * 86400)) == 1
        assert (alone.open, alone.pausing) == (False, joins)
        assert joins == (day == 4)  # three sunny days lie between


def test_an_episode_whose_end_the_account_gives_is_pausing_too():
    ended = replace(stagnation(0), until=2.0)
    assert [merged([ended], days * 86400)[0].pausing for days in (4, 7)] == [True, False]


def test_a_loggers_gap_is_over_with_its_first_reading_and_names_its_source():
    gap = Event("data_gap", None, 0, 0, 80_000, 22.0, 0.0, cause="source", source="meteo")
    assert [merged([gap], end)[0].open for end in (80_000, 80_600)] == [True, False]
    assert "The logger “meteo” recorded nothing" in merged([gap], 80_000)[0].remedy

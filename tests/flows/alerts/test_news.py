"""What is told and when, on made-up results."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from sunledger.catalog.settings import Notifications
from sunledger.flows.alerts import matters
from sunledger.flows.alerts.memory import Heard
from sunledger.flows.alerts.message import Message, Part
from sunledger.flows.alerts.news import Situation, digest, messages, news_for, undelivered
from sunledger.flows.alerts.periods import Report, period_due
from sunledger.flows.alerts.recipients import Recipient
from sunledger.flows.alerts.standing import Standing
from sunledger.results.findings import Finding
from sunledger.results.verdict import Verdict
from sunledger.results.worth import Worth


def june(day):
    return datetime(2021, 6, 1, tzinfo=UTC) + timedelta(day - 1)


def found(kind, first, last, *, going=False, lost=None, sensor=None):
    span = june(first).isoformat(), june(last).isoformat()
    return Finding(kind, "main", sensor, *span, f"Mend {kind[:4]}.", "", 24 * (last - first), lost, going)


class Reader:
    """One recipient of a plant whose heat is worth 50 EUR/MWh, from a first run without news on."""

    def __init__(self, **settings):
        self.heard, self.settings = Heard(followed={}), Notifications(**settings)

    def on(self, day, *findings, status="look", data_to=None):
        verdict = Verdict(status, f"Verdict {status}", ("Reason.",), date(2021, 1, 1), june(day).date(), ())
        worth = {"main": Worth(2, 100, "EUR", None)}
        standing = Standing("Roof", june(data_to or day), findings, 1, {"main": verdict}, worth)
        open_ = (*matters.silence(standing, june(day), 3), *matters.open_findings(standing, 3))
        news = news_for(Situation("roof", standing, open_, june(day)), self.heard, self.settings)
        self.heard = news.after
        if news.subject is None:
            return None
        (message,) = messages(news, "http://site/", Path())
        return f"{message.title}\n{message.body(bool)}".replace("\N{NO-BREAK SPACE}", " ")


def test_a_message_has_the_verdict_what_is_open_by_cost_one_line_of_history_and_a_link():
    gaps = [found("data_gap", day, day + 0.1) for day in range(-40, 0)]
    open_ = [
        found("night_circulation", 1, 9, going=True, lost=40),
        found("stagnation", 5, 9, going=True, lost=2000),
    ]
    assert Reader().on(9, *gaps, *open_, status="act").split("\n\n") == [
        "Roof: Verdict act. Stagnation\nRoof: Verdict act (data to 8 Jun 2021). Reason.",
        "Stagnation, since 5 Jun 2021: 2.0 MWh or 100 EUR lost. Mend stag.",
        "Circulation without gain, since 1 Jun 2021: 40 kWh or 2 EUR lost. Mend nigh.",
        "40 other findings ended: data gap (40×).",
        "http://site/roof/index.html",
    ]


def test_a_costly_fault_is_told_at_once_then_weekly_and_its_end_once():
    reader = Reader()
    told = {
        day: reader.on(day, found("stagnation", 1, min(day, 17), going=day <= 18, lost=900))
        for day in range(2, 40)
    }
    assert [day for day in told if told[day]] == [2, 9, 16, 20]
    assert "Still open: Stagnation" in told[9]
    assert "Over: Stagnation, 1 to 16 Jun 2021. It cost 900 kWh or 45 EUR." in told[20]


def test_an_overdue_reading_waits_as_long_as_any_other_data_and_is_over_when_it_comes():
    late = replace(found("data_gap", 1, 6, going=True, sensor="heat_counter"), cause="overdue")
    assert not matters.open_findings(Standing("Roof", june(6), (late,)), 10)[0].urgent
    reader = Reader()
    assert "Data gap (heat counter)" in reader.on(6, late)
    assert "Over: Data gap (heat counter)." in reader.on(7)


def test_a_pause_within_an_episode_is_no_all_clear_and_no_new_alarm():
    reader = Reader()
    days = [(2, 2, True), (3, 2, False), (4, 4, True)]
    told = [reader.on(day, found("tracker_off_sun", 1, last, going=going)) for day, last, going in days]
    assert [bool(text) for text in told] == [True, False, False]


def test_a_fault_is_not_called_off_while_its_episode_may_go_on():
    reader, paused = Reader(), found("night_circulation", 1, 2, lost=600)
    assert reader.on(2, replace(paused, open=True))
    assert not any(reader.on(day, replace(paused, pausing=True)) for day in range(3, 12))
    assert "Over: Circulation" in reader.on(12, paused)


def test_a_fault_that_ends_while_its_recipient_is_down_is_told_by_the_next_run():
    ended = found("stagnation", 1, 2, lost=900)
    assert Reader().on(6, ended) is None
    reader = Reader()
    reader.heard = undelivered(reader.heard, june(2))
    assert "ended: stagnation (1×, 900 kWh" in reader.on(6, ended)


def test_a_period_mail_says_what_to_do_about_its_end_unless_the_news_does():
    fault = found("stagnation", 1, 7, going=True)
    left = ((matters.matter_key(fault), Part("At the end: mend it.")),)
    for going in (False, True):
        reader = Reader()
        reader.heard = replace(reader.heard, owed=(Report("2021-W22", Part("The week."), (), "w.pdf", left),))
        text = reader.on(7, replace(fault, open=going))
        assert ("At the end: mend it." in text, "Mend stag." in text) == (not going, going)


def test_a_digest_has_the_remedy_of_a_new_fault_and_no_old_verdict_on_a_silent_plant():
    def told(day, heard, *findings):
        verdict = Verdict("well", "The field is well", (), date(2021, 1, 1), june(9).date(), ())
        standing = Standing("Roof", june(9), findings, 1, {"main": verdict})
        open_ = (*matters.silence(standing, june(day), 3), *matters.open_findings(standing, 3))
        news = news_for(Situation("roof", standing, open_, june(day)), heard, Notifications())
        return digest([news], "").body(bool)

    reader, old = Reader(), found("night_circulation", 1, 2)
    reader.on(2, replace(old, open=True))
    both = told(9, reader.heard, old, found("stagnation", 8, 9, going=True))
    assert ("Over: Circulation" in both, "Mend stag." in both) == (True, True)
    silent = told(20, Heard(followed={}))
    assert ("No data for 11 days" in silent, "is well" in silent) == (True, False)


def test_a_loss_that_comes_and_goes_is_one_alarm_and_is_called_off_when_it_stays_away():
    """The pattern is that of FHW's drop in April, as daily runs see it in July."""
    reader, shown = Reader(), {*range(3, 9), 17, 18, *range(21, 25)}
    titles = {}
    for day in range(3, 60):
        findings = [found("low_yield", -80, day, going=True, lost=4000)] * (day in shown)
        if text := reader.on(day, *findings):
            titles[day] = text.partition("\n")[0].removeprefix("Roof: Verdict look. ")
    name = titles[3]
    assert titles == {
        3: name,
        17: f"Still open: {name}",
        24: f"Still open: {name}",
        39: f"No longer found: {name}",
    }


def test_a_mistake_that_is_put_right_is_called_off_at_once():
    reader = Reader()
    assert reader.on(2, found("impossible_ratio", 1, 2, going=True))
    assert "No longer found" in reader.on(2)


def test_without_new_data_a_fault_is_neither_said_to_last_nor_to_be_over():
    reader, fault = Reader(), found("stagnation", 1, 2, going=True)
    told = [text.partition("\n")[0] for day in range(2, 13) if (text := reader.on(day, fault, data_to=2))]
    assert told[1:] == ["Roof: No data for 3 days", "Roof: Still open: No data for 10 days"]
    assert "Over: data arrives again" in reader.on(13, fault, found("data_gap", 2, 12))


def test_lesser_news_waits_for_the_weekly_mail_but_not_for_ever():
    gap, reader = found("data_gap", 1, 1.2), Reader()
    assert reader.on(2, gap) is None
    reader.heard = replace(reader.heard, owed=(Report("2021-W22", Part("The week."), (), "roof/w.pdf"),))
    assert "1 other finding ended: data gap" in reader.on(7, gap)
    assert not any(reader.on(day, gap) for day in range(8, 30))
    unmailed = Reader()
    assert [day for day in range(2, 30) if unmailed.on(day, gap)] == [10]
    assert Reader(at_once="all").on(2, gap)


@pytest.mark.parametrize(
    ("sensor", "days", "urgent"),
    [("outlet_temperature", 2, True), ("volume_flow", 0.5, False), ("wind_speed", 9, False)],
)
def test_a_stuck_sensor_is_urgent_once_it_hides_a_day_of_heat(sensor, days, urgent):
    assert bool(Reader().on(10, found("stuck_sensor", 10 - days, 10, going=True, sensor=sensor))) == urgent


def test_a_verdict_that_hovers_about_act_is_told_once():
    reader = Reader()
    assert [day for day in range(1, 60) if reader.on(day, status="act" if day % 2 else "look")] == [1]


@pytest.mark.parametrize("zone", ["Pacific/Honolulu", "America/Los_Angeles", "UTC", "Pacific/Auckland"])
def test_the_default_schedule_reports_the_period_just_ended_in_every_zone(zone):
    zones, monday = (ZoneInfo(zone), UTC), datetime(2021, 11, 1, 6, tzinfo=UTC)
    labels = [period_due(kind, monday, zones, date(2021, 10, 30)).label for kind in ("week", "month")]
    assert labels == ["2021-W43", "2021-10"]
    assert period_due("month", monday, zones, date(2021, 8, 5)).label == "2021-07"


@pytest.mark.parametrize(
    ("url", "most"),
    [
        (f"twilio://AC{'a' * 32}:{'b' * 32}@15550000000/15550000001", 160),
        (f"pover://{'u' * 30}@{'a' * 30}", 1024),
        (f"discord://{'1' * 18}/{'t' * 64}", 2000),
    ],
)
def test_a_message_is_cut_to_the_service_and_keeps_its_lead_worst_matter_and_link(url, most):
    """Nothing is sent. The limits are the services' own."""
    parts = tuple(Part(f"Fault {n}. " + "Mend it. " * 40, f"Fault {n}.") for n in range(30))
    message = Message("Roof: act", Part("Roof: act. Why.", "Roof: act."), parts, "http://site/roof")
    title, body = Recipient(url, "").fitted(message)
    assert most / 2 < len(body) <= most - (len(title) if "discord" in url else 0)
    assert body.startswith("Roof: act.")
    assert "Fault 0." in body
    assert body.endswith("http://site/roof")

"""Scheduled runs without Prefect, with recipients on loopback."""

import base64
import json
import re
import shutil
import threading
import time
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pytest

from sunledger.cli import main
from sunledger.errors import ConfigError, PassingError
from sunledger.flows.alerts.recipients import Recipient
from sunledger.flows.context import Context
from sunledger.flows.keys import key_of
from sunledger.flows.outcome import Outcome, exit_status
from sunledger.flows.scheduled.notify import Notifier
from sunledger.flows.scheduled.rounds import scheduled_run
from sunledger.flows.scheduled.watch import watched
from sunledger.simulator import Fault, Scenario, SecondArray, write_plant
from sunledger.storage.plant_store import PlantStore
from tests.plants import add_file, add_plant, edit, readings, run, summary
from tests.release.test_summary import RELEASE_SUMMARY

JUNE_3 = datetime(2021, 6, 3, 3, tzinfo=UTC)


def settle(workspace, text):
    (workspace / "sunledger.toml").write_text(text)


def taken(webhook):
    messages, webhook.messages = webhook.messages, []
    return messages


def failing(*plants):
    return [Outcome(plant, "ingest", error=f"{plant} broke") for plant in plants]


def test_a_planted_stagnation_is_told_tried_again_and_called_off(tmp_path, webhook):
    settle(tmp_path, webhook.settings + 'no_data_days = 100000\nreports_url = "https://solar.example/x"')

    def news_after(days):
        faults = (Fault("stagnation", date(2021, 6, 10), 7),)
        write_plant(tmp_path, "field", Scenario(start=date(2021, 5, 1), days=days, faults=faults))
        run(tmp_path)
        Notifier(Context.open(tmp_path)).news("field", [])
        return taken(webhook)

    webhook.status = 503
    with pytest.raises(PassingError, match="number 1"):
        news_after(44)
    webhook.status = 200
    (alarm,) = news_after(44)
    assert alarm["title"].endswith("(simulated): The field needs action. Stagnation")
    assert "Stagnation, since 10 Jun 2021: " in alarm["message"]
    assert "(data to 13 Jun 2021)" in alarm["message"]  # the 44th day
    assert "Still going on at the end: stagnation." in alarm["message"].partition("\n")[0]
    assert alarm["message"].endswith("https://solar.example/x/field/index.html")
    assert news_after(44) == []
    (clear,) = news_after(58)
    assert "Over: Stagnation, 10 to 16 Jun 2021. It cost" in clear["message"]


def test_what_the_release_stored_gives_news_and_what_it_told_is_not_repeated(roof, webhook, monkeypatch):
    settle(roof, webhook.settings)
    run(roof)
    monkeypatch.setattr(PlantStore, "result", lambda *_: RELEASE_SUMMARY.read_bytes())
    Notifier(Context.open(roof)).news("roof", [])
    (message,) = taken(webhook)
    assert all(text in message["message"] for text in ("since 7 Jun 2021", "data gap"))

    told = [
        ['["data_gap", null, null]', "2021-06-07T00:00:00+00:00", "2022-01-01T00:00:00+00:00"],
        [f"failure {key_of('roof broke')}", "1970-01-01T00:00:00+00:00", "9999-01-01T00:00:00+00:00"],
    ]
    (roof / ".notified/roof.json").write_text(json.dumps({key_of(f"json://{webhook.address}/hook"): told}))
    for _ in range(2):
        Notifier(Context.open(roof)).news("roof", failing("roof"))
    assert taken(webhook) == []
    Notifier(Context.open(roof)).news("roof", [])
    assert "Over: the run works again" in taken(webhook)[0]["message"]


def later_days(count):
    """With air that the sun warms: a week of one value would be a stuck sensor."""
    table = readings("2021-06-03", days=count)
    return table.assign(air=table["air"] + table["sun"] / 400)


def test_a_period_mail_has_its_summary_and_a_pdf_only_where_that_arrives(roof, webhook):
    add_file(roof, "more.csv", later_days(11))
    urls = [f"json://{webhook.address}/hook", f"gotify://{webhook.address}/token"]
    settle(roof, f"[notifications]\nurls = {json.dumps(urls)}")
    monday = datetime(2021, 6, 14, 6, tzinfo=UTC)
    webhook.status = 503
    assert exit_status(scheduled_run(roof, "week", now=monday)) == 1
    webhook.status = 200
    assert exit_status(scheduled_run(roof, now=monday)) == 0
    hook, gotify = sorted(taken(webhook), key=lambda message: message["path"])
    for message in (hook, gotify):
        assert message["title"] == "Roof: report for 2021-W23"
        assert "Heat: 168 kWh. Sun on the collectors: 34 kWh/m²." in message["message"]  # 7 × 24
        assert message["message"].endswith("2021-W23.pdf")
    assert base64.b64decode(hook["attachments"][0]["base64"]).startswith(b"%PDF")
    assert ("attached" in hook["message"], "attached" in gotify["message"]) == (True, False)
    scheduled_run(roof, "week", now=monday)
    assert taken(webhook) == []

    shutil.rmtree(roof / ".notified")
    webhook.most_bytes = 5000
    assert exit_status(scheduled_run(roof, "week", now=monday)) == 0
    assert ["attached" in message["message"] for message in taken(webhook)] == [False, False]


@pytest.mark.parametrize(
    ("dead", "days", "told"),
    [
        ("sun", 3, "Heat: 168 kWh. Sun on the collectors: 19 kWh/m², logged 57 % of the time."),
        ("sun", 7, "Heat: 168 kWh.\n"),
        ("flow", 3, "Heat: 96 kWh, logged 57 % of the time. Sun on the collectors: 34 kWh/m²."),
        ("flow", 7, "Heat: not measured. Sun on the collectors: 34 kWh/m²."),
    ],
)
def test_a_period_mail_gives_heat_and_sun_each_its_own_gaps(roof, webhook, dead, days, told):
    """By hand: a day has 24 kWh of heat and 4.8 kWh/m² of sun, and 4 of 7 days are 57 %."""
    table = later_days(11)
    table.loc["2021-06-07" : f"2021-06-{6 + days:02}", dead] = float("nan")
    add_file(roof, "more.csv", table)
    settle(roof, webhook.settings)
    scheduled_run(roof, "week", now=datetime(2021, 6, 14, 6, tzinfo=UTC))
    (mail,) = (each["message"] for each in taken(webhook) if "2021-W23" in each["title"])
    assert told in mail
    assert "The data end" not in mail


def test_a_period_mail_says_when_the_data_end_before_it_does(roof, webhook):
    add_file(roof, "more.csv", later_days(9))
    settle(roof, webhook.settings)
    scheduled_run(roof, "week", now=datetime(2021, 6, 14, 6, tzinfo=UTC))
    (mail,) = (each["message"] for each in taken(webhook) if "2021-W23" in each["title"])
    assert "The data end on 11 Jun 2021." in mail
    assert "Heat: 120 kWh, logged 71 % of the time." in mail  # 5 of 7 days


@pytest.mark.parametrize(
    ("faults", "losses"), [((), None), ((Fault("stagnation", date(2021, 6, 10), 2),), "stagnation")]
)
def test_arrays_on_one_meter_are_told_of_as_one_with_only_the_planted_loss(tmp_path, webhook, faults, losses):
    scenario = Scenario(start=date(2021, 5, 1), days=61, second=SecondArray(), faults=faults)
    write_plant(tmp_path, "pair", scenario)
    settle(tmp_path, webhook.settings)
    scheduled_run(tmp_path, "month", now=datetime(2021, 7, 1, 6, tzinfo=UTC))
    (mail,) = (each["message"] for each in taken(webhook))
    assert "The group “field” is well." in mail.partition("\n")[0]  # two days cost under 5 %
    assert ("“main”" in mail, "“second”" in mail) == (False, False)
    assert re.findall(r"Largest losses: (\D+) [\d.]+\s[kM]Wh\.", mail) == ([losses] if losses else [])


def test_the_fleet_gets_one_digest_and_a_plant_its_own_recipients(tmp_path, webhook):
    own = f'[notifications.plants]\nb = ["json://{webhook.address}/b"]'
    add_plant(tmp_path)
    settle(tmp_path, f"{webhook.settings}digest = true\n{own}")
    Notifier(Context.open(tmp_path)).tell(["a", "b", "c"], failing("a", "b"))
    of_b, fleet = sorted(taken(webhook), key=lambda message: message["path"])
    assert fleet["title"] == "Fleet: news of 2 plants"
    assert all(f"{plant} broke" in fleet["message"] for plant in "ab")
    assert ("b broke" in of_b["message"], "a broke" in of_b["message"]) == (True, False)


def test_a_recipient_that_hangs_holds_up_no_other_and_is_given_up(tmp_path, webhook):
    add_plant(tmp_path)
    urls = [f"json://{webhook.address}/{path}" for path in ("slow", "hook")]
    settle(tmp_path, f"[notifications]\nurls = {json.dumps(urls)}")
    plants, outcomes = [f"p{n}" for n in range(20)], []
    notifier = Notifier(Context.open(tmp_path))
    telling = threading.Thread(target=lambda: outcomes.extend(notifier.tell(plants, failing(*plants))))
    telling.start()
    while len(webhook.messages) < len(plants) and telling.is_alive():
        time.sleep(0.01)
    assert (len(webhook.messages), telling.is_alive()) == (20, True)
    webhook.released.set()
    telling.join()
    assert webhook.asked.count("/slow") == 3
    assert all("number 1 could not be reached" in outcome.failures[0] for outcome in outcomes)


def test_an_unmounted_share_and_broken_settings_are_told_and_so_is_their_end(roof, webhook):
    settings = f'{webhook.settings}heartbeat_url = "http://{webhook.address}/beat"\n'
    settle(roof, settings)

    def round_():
        status = exit_status(scheduled_run(roof, now=JUNE_3))
        return status, " ".join(message["message"] for message in taken(webhook))

    assert round_()[0] == 0
    (roof / "data/roof").rename(roof / "away")
    (roof / "data/roof").mkdir()
    status, text = round_()
    assert (status, "share is mounted" in text) == (1, True)
    settle(roof, settings + "[schedule]\nallow_empty_sources = true")
    status, text = round_()
    assert (status, "Over: the run works again" in text) == (0, True)

    settle(roof, '[notifications]\nurls = "mailto://me:hunter2@example.org"')
    for _ in range(2):
        with pytest.raises(ConfigError):
            scheduled_run(roof, now=JUNE_3)
    (message,) = taken(webhook)
    assert "sunledger.toml: notifications.urls" in message["message"]
    assert "hunter2" not in message["message"]
    assert webhook.asked.count("/beat") == 3
    assert (roof / ".notified/.recipients").stat().st_mode & 0o077 == 0

    settle(roof, settings)
    webhook.status = 503
    assert round_() == (1, "")
    assert webhook.asked.count("/beat") == 3
    webhook.status = 200
    assert "Over: the run works again" in round_()[1]


def titles(workspace, webhook, days, kind=None):
    """Of the round so many days after 3 June."""
    with suppress(ConfigError):
        scheduled_run(workspace, kind, now=JUNE_3 + timedelta(days))
    return [message["title"].removeprefix("Roof: ") for message in taken(webhook)]


@pytest.mark.parametrize(("name", "old"), [("plants/roof.toml", "gross_area"), ("sunledger.toml", "urls")])
def test_a_report_that_a_failure_holds_up_is_sent_once_by_the_next_good_run(roof, webhook, name, old):
    add_file(roof, "more.csv", readings("2021-06-03", days=12))
    settle(roof, webhook.settings)
    titles(roof, webhook, 11)
    edit(roof / name, old, f"[{old}")
    assert "The run failed" in titles(roof, webhook, 11, "week")[0]
    edit(roof / name, f"[{old}", old)
    assert sum("report for 2021-W23" in title for title in titles(roof, webhook, 12)) == 1
    assert titles(roof, webhook, 12) == []


def test_a_report_waits_for_a_share_that_is_not_mounted(roof, webhook):
    settle(roof, f"{webhook.settings}no_data_days = 1000")
    titles(roof, webhook, 0)
    add_file(roof, "more.csv", readings("2021-06-03", days=12))
    (roof / "data/roof").rename(roof / "away")
    assert titles(roof, webhook, 11, "week") == ["The run failed"]
    (roof / "away").rename(roof / "data/roof")
    assert titles(roof, webhook, 12)[0].startswith("report for 2021-W23")


def test_a_renamed_plant_gets_the_report_that_it_is_owed(roof, webhook):
    add_file(roof, "more.csv", readings("2021-06-03", days=12))
    settle(roof, webhook.settings)
    titles(roof, webhook, 11)
    edit(roof / "plants/roof.toml", "gross_area", "[gross_area")
    titles(roof, webhook, 11, "week")
    edit(roof / "plants/roof.toml", "[gross_area", "gross_area")
    (roof / "plants/roof.toml").rename(roof / "plants/barn.toml")
    assert main(["store", "rename", "barn", "--plant", "roof", "-w", str(roof)]) == 0
    assert titles(roof, webhook, 12)[0].startswith("report for 2021-W23")


def test_of_two_reports_only_the_one_that_was_refused_is_sent_again(roof, webhook, monkeypatch):
    add_file(roof, "more.csv", readings("2021-06-03", days=29))
    settle(roof, webhook.settings)
    edit(roof / "plants/roof.toml", "gross_area", "[gross_area")
    titles(roof, webhook, 25, "week")
    edit(roof / "plants/roof.toml", "[gross_area", "gross_area")
    with monkeypatch.context() as patch:
        send = Recipient.send
        patch.setattr(Recipient, "send", lambda self, one: "2021-06" not in one.title and send(self, one))
        assert titles(roof, webhook, 29, "month") == ["report for 2021-W25"]
    assert [title[:18] for title in titles(roof, webhook, 29)] == ["report for 2021-06"]


def test_the_logger_is_neither_blamed_nor_cleared_while_its_files_cannot_be_read(roof, webhook):
    settle(roof, webhook.settings)
    titles(roof, webhook, 0)
    edit(roof / "plants/roof.toml", "gross_area", "[gross_area")
    assert [titles(roof, webhook, day) for day in (1, 5)] == [["The run failed"], []]
    edit(roof / "plants/roof.toml", "[gross_area", "gross_area")
    assert titles(roof, webhook, 6) == ["No data for 6 days"]
    edit(roof / "plants/roof.toml", "gross_area", "[gross_area")
    scheduled_run(roof, now=JUNE_3 + timedelta(7))
    assert "data arrives again" not in taken(webhook)[0]["message"]


def test_an_unreadable_file_is_brought_up_weekly_until_it_is_gone(roof, webhook):
    settle(roof, f"{webhook.settings}no_data_days = 1000")
    (bad := roof / "data/roof/bad.csv").write_bytes(bytes(range(256)) * 9)
    told = {day: titles(roof, webhook, day) for day in (0, 1, 7)}
    assert [day for day in told if told[day]] == [0, 7]
    assert told[7][0].endswith("Still open: Left out of the run")
    bad.unlink()
    assert "Over: nothing is left out" in titles(roof, webhook, 8)[0]


def test_an_unreadable_file_is_no_news_again_after_a_failed_run(roof, webhook):
    settle(roof, f"{webhook.settings}no_data_days = 1000")
    (roof / "data/roof/bad.csv").write_bytes(bytes(range(256)) * 9)
    assert titles(roof, webhook, 0)[0].endswith("Left out of the run")
    edit(roof / "plants/roof.toml", "gross_area", "[gross_area")
    assert titles(roof, webhook, 1) == ["The run failed"]
    edit(roof / "plants/roof.toml", "[gross_area", "gross_area")
    assert titles(roof, webhook, 2)[0].endswith("Over: the run works again")


def test_readings_from_the_future_are_told_with_a_command_that_ends_them(roof, webhook):
    settle(roof, webhook.settings)
    add_file(roof, "ahead.csv", readings("2022-06-03", days=1))
    scheduled_run(roof, now=JUNE_3)
    (alarm,) = taken(webhook)
    assert alarm["title"] == "Roof: Readings from the future"
    assert "data/roof/ahead.csv reaches to 3 Jun 2022" in alarm["message"]
    assert main([*re.search("`sunledger (.*)`", alarm["message"])[1].split(), "-w", str(roof)]) == 0
    assert "Over: no readings are from the future" in titles(roof, webhook, 0)[0]


def test_the_remedy_for_future_rows_in_a_growing_file_keeps_its_good_ones(roof, webhook):
    settle(roof, webhook.settings)
    good = readings("2021-06-03", days=2)
    add_file(roof, "more.csv", pd.concat([good, readings("2022-06-05", days=2)]))
    scheduled_run(roof, now=JUNE_3 + timedelta(2))
    alarm = taken(webhook)[0]["message"]
    assert "delete those rows from the file" in alarm
    add_file(roof, "more.csv", good)
    scheduled_run(roof, now=JUNE_3 + timedelta(2))
    assert main([*re.search("`sunledger (.*)`", alarm)[1].split(), "-w", str(roof)]) == 0
    add_file(roof, "more.csv", readings("2021-06-03", days=3))
    assert "Over: no readings are from the future" in titles(roof, webhook, 3)[-1]
    assert summary(roof)["arrays"]["main"]["heat_mwh"] == pytest.approx(5 * 0.024)


def test_a_workspace_that_goes_is_told_of_and_not_made_anew(tmp_path, webhook):
    root = tmp_path / "share"
    add_plant(root)
    settle(root, webhook.settings)

    def lose_it():
        with watched(root):
            shutil.rmtree(root)
            Context.open(root)

    with pytest.raises(ConfigError):
        lose_it()
    assert (taken(webhook)[0]["title"], root.exists()) == ("sunledger in share: The run failed", False)

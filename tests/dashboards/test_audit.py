import csv
from dataclasses import replace
from datetime import date

import pytest
from pydantic import TypeAdapter

from sunledger.dashboards import asset_files, audit_files
from sunledger.dashboards.pages.audit_tables import FORMULAE
from sunledger.monitoring.audit import audit_array
from sunledger.results.account import Account, Accounted, Balance, Loss, SetAside
from sunledger.results.ageing import Trend
from sunledger.results.audit import AgeingInBrief, Audit
from tests.audits import audit_of, entry
from tests.dashboards.browser import draw_all, open_page
from tests.dashboards.views import make_view, write


def test_page_table_and_json_agree(tmp_path):
    ageing = AgeingInBrief("trend", -1.5, (-1.7, -1.3), delivered_heat=Trend(-2.2, (-2.5, -1.9)))
    bad = {"name": "=1+1", "simulated": True, "outlier": "low", "below_threshold": True, "ageing": ageing}
    audit = audit_of(
        entry("good", 0.97, rank=1), entry("bad", 0.6, rank=2, **bad), entry("new", None, reason="3 days")
    )
    write(asset_files({}), tmp_path)
    write(audit_files(audit), tmp_path / "audit")

    assert TypeAdapter(Audit).validate_json((tmp_path / "audit" / "audit.json").read_bytes()) == audit
    with (tmp_path / "audit" / "audit.csv").open(encoding="utf-8") as file:
        good, worst, new = csv.DictReader(file)
    assert (good["plant_file_sha256"], good["version"]) == ("ab" * 32, "1.2.3")
    assert (worst["name"], worst["simulated"], worst["optical_ci95_low"]) == ("'=1+1", "true", "-1.7")
    assert (worst["heat_pct_per_year"], worst["heat_ci95_high"], good["heat_ci95_low"]) == (
        "-2.2",
        "-1.9",
        "",
    )
    assert (new["rank"], new["score"], new["status"]) == ("", "", "too_little_data")

    with open_page(tmp_path / "audit" / "index.html", width=375) as page:
        assert draw_all(page) == ["Scores"]
        assert (
            page.inner_text(".verdict .status") == "1 array delivered less than 80.0\xa0% of potential heat"
        )
        page.click("th >> text=Score")
        first = page.locator(".sortable tbody tr").first.inner_text()
        assert all(text in first for text in ("=1+1", "simulated", "low outlier", "−2.50 to −1.90"))
        assert all(text in page.inner_text("main") for text in ("Too little data", "no such column"))


@pytest.mark.parametrize(("sun", "shown"), [(1500.0, False), (None, True)])
def test_a_plant_that_logs_only_the_sun_is_not_said_to_have_no_data(sun, shown):
    audit = audit_of(entry("mast", None, coverage=0.0, irradiation_kwh_m2=sun))
    page = {file.path: file.content for file in audit_files(audit)}["index.html"]
    assert (">0\xa0%<" in page.decode()) == shown


def test_an_audit_that_ranks_nothing_does_not_pass():
    page = {file.path: file.content for file in audit_files(audit_of(entry("new", None)))}["index.html"]
    assert b"No array can be ranked" in page


@pytest.mark.parametrize("absorbed", [150.0, 0.0])
def test_the_printed_formulae_give_the_scores_from_the_csv(absorbed):
    """Of 100 MWh, 10 were shed, 18 lost with the pump off and 12 to dirt. The logbook excludes 20 more."""
    losses = (Loss("shed", 10, True), Loss("pump_off", 18, False), Loss("dirt", 12, False))
    year = Balance(100, 60, 40, 0.6, 0, 20, 0, losses)
    excluded = SetAside(date(2021, 5, 1), date(2021, 5, 9), "logbook", "Repair", 20, 5)
    account = Account(
        **vars(year),
        recent=year,
        months=(),
        notes=(),
        exclusions=(excluded,),
        absorbed_mwh=absorbed,
        days=300,
    )
    summary = make_view().summary
    summary.arrays["south"].add(Accounted(account))
    files = {
        file.path: file.content.decode()
        for file in audit_files(audit_of(replace(audit_array(summary, "south", None), rank=1)))
    }
    (row,) = csv.DictReader(files["audit.csv"].splitlines())
    terms = {name: float(value) for name, value in row.items() if name.endswith("_mwh")}
    for term, formula in FORMULAE.items():
        assert formula in files["index.html"]
        terms[term] = eval(formula, {}, terms)
    assert terms["score"] == pytest.approx(0.8 * (1 - 12 / (absorbed or 72)))
    assert [float(row[name]) for name in ("score", "strict_score")] == pytest.approx(
        [terms["score"], terms["strict_score"]], abs=1e-6
    )


def test_a_plants_notes_are_given_once():
    shared = tuple(f"Remark {n}." for n in range(8))
    arrays = (entry("mill", 0.9, rank=1, array=key, notes=shared) for key in "ab")
    page = {file.path: file.content for file in audit_files(audit_of(*arrays))}["index.html"].decode()
    assert [page.count(note) for note in shared] == [1] * 8

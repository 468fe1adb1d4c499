import csv
import json

from sunledger.dashboards import asset_files, audit_files
from tests.dashboards.browser import draw_all, open_page
from tests.dashboards.views import write

FIGURES = (
    "heat_mwh",
    "heat_kwh_m2",
    "coverage",
    "measured_to_expected",
    "lost_mwh",
    "score",
    "delivered_share",
)


def entry(plant, rank, score, **keys):
    return {
        **dict.fromkeys(("reason", "credit", "collector", "outlier")),
        **dict.fromkeys(FIGURES, score),
        "rank": rank,
        "plant": plant,
        "name": plant,
        "array": "main",
        "start": "2021-01-01",
        "end": "2021-12-31",
        "simulated": False,
        "status": "ranked" if rank else "too_little_data",
        "below_threshold": False,
        "power_check": {"verdict": "unavailable", "formula": None, "ratio": None, "hours": None},
        "ageing": {"status": "too_short", "optical_pct_per_year": None, "ci95": None, "note": None},
        "open_findings": [],
        "notes": [],
    } | keys


def audit_of(*arrays):
    return {
        "version": "1.2.3",
        "period": {"label": "2021", "start": "2021-01-01", "end": "2021-12-31"},
        "settings": {"fail_under": 0.8},
        "arrays": list(arrays),
        "collectors": [],
        "failures": {"broken": "no such column"},
        "inputs": {"good": {"plant_file_sha256": "ab" * 32, "algorithm_version": "7", "files": []}},
    }


def test_page_table_and_json_agree(tmp_path):
    ageing = {"status": "trend", "optical_pct_per_year": -1.5, "ci95": [-1.7, -1.3], "note": None}
    bad = {"name": "=1+1", "simulated": True, "outlier": "low", "below_threshold": True, "ageing": ageing}
    audit = audit_of(
        entry("good", 1, 0.97), entry("bad", 2, 0.6, **bad), entry("new", None, None, reason="3 days")
    )
    write(asset_files({}), tmp_path)
    write(audit_files(audit), tmp_path / "audit")

    assert json.loads((tmp_path / "audit" / "audit.json").read_bytes()) == audit
    with (tmp_path / "audit" / "audit.csv").open(encoding="utf-8") as file:
        good, worst, new = csv.DictReader(file)
    assert (good["plant_file_sha256"], good["version"]) == ("ab" * 32, "1.2.3")
    assert (worst["name"], worst["simulated"], worst["optical_ci95_low"]) == ("'=1+1", "true", "-1.7")
    assert (new["rank"], new["score"], new["status"]) == ("", "", "too_little_data")

    with open_page(tmp_path / "audit" / "index.html", width=375) as page:
        assert draw_all(page) == ["Scores"]
        assert page.inner_text(".verdict .status") == "1 array delivered less than 80.0\xa0% of expected heat"
        page.click("th >> text=Score")
        first = page.locator(".sortable tbody tr").first.inner_text()
        assert all(text in first for text in ("=1+1", "simulated", "low outlier", "−1.70 to −1.30"))
        assert all(text in page.inner_text("main") for text in ("Too little data", "no such column"))


def test_an_audit_that_ranks_nothing_does_not_pass():
    page = {file.path: file.content for file in audit_files(audit_of(entry("new", None, None)))}["index.html"]
    assert b"No array can be ranked" in page

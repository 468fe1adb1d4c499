"""The plant's files, and its page in a browser. Figures are hand calculations on `views.make_daily`."""

import dataclasses
import hashlib

import numpy as np
import pytest

from sunledger.dashboards import plant_files
from sunledger.flows.publish.folder import ReportFolder
from sunledger.results.findings import Findings
from sunledger.results.verdict import Advice, Judged
from tests.dashboards.browser import draw_all, open_page
from tests.dashboards.views import episode, make_view, published


def contents(view, existing=None):
    return {output.path: output.content for output in plant_files(view, existing or {})}


def day_values(page, figure, layer=0):
    """What a chart of the day view has drawn, by clock time."""
    script = """([figure, layer]) => document.querySelectorAll(".day .chart")[figure]
        .embedded.spec.layer[layer].data.values[0]"""
    columns = page.evaluate(script, [figure, layer])
    return list(zip(columns["clock"], columns["y"], strict=True))


def open_day(page, date):
    page.locator(".year:visible").select_option(date[:4])
    page.evaluate("document.querySelectorAll('.day figure').forEach(figure => delete figure.dataset.drawn)")
    page.click(f'[data-date="{date}"]:visible')
    page.wait_for_function("document.querySelectorAll('.day figure[data-drawn]').length == 3")


def test_a_second_publish_gives_the_same_bytes():
    first, second = ({p: hashlib.sha256(c).digest() for p, c in contents(make_view()).items()} for _ in "12")
    assert first == second
    assert {"index.html", "daily.csv", "summary.json", "days/2021.js", "report-2021-05.pdf"} <= first.keys()


def test_a_new_day_renders_only_what_it_touches():
    view = make_view("2020-12-01", "2021-01-10")
    keys = {output.path: output.key for output in plant_files(view, {})}
    later = dataclasses.replace(make_view("2020-12-01", "2021-01-11"), years={**view.years, 2021: "changed"})
    kept = {path for path, content in contents(later, keys).items() if content is None}
    assert kept == {"days/2020.js", "report-2020-12.pdf", "power-check.pdf", "power-check-hours.csv"}


@pytest.mark.parametrize("what", ["day", "finding"])
def test_a_correction_renews_the_months_report(what):
    keys = {output.path: output.key for output in plant_files(make_view(), {})}
    view = make_view()
    if what == "day":
        view.daily["heat_kwh"].loc[{"time": "2021-05-14"}] = 0
    else:
        view.summary.add(Findings((episode("stagnation", "2021-05-14", "2021-05-14"),)))
    assert contents(view, keys)["report-2021-05.pdf"].startswith(b"%PDF")


def test_the_first_screen_gives_the_verdict_and_its_advice(tmp_path):
    view = make_view("2020-01-01", "2021-12-31")
    view.daily["heat_kwh"].loc[{"time": "2020"}] = 250
    results, worst = view.summary.arrays["south"], episode("stagnation", "2021-06-01", "2021-06-01", 300)
    verdict = results[Judged].verdict
    advice = (verdict.advice[0], Advice("Stagnation", "Mend it.", 600, worst, 2), Advice("Other", "Look.", 0))
    results.add(Judged(dataclasses.replace(verdict, advice=advice)))
    with open_page(published(view, tmp_path) / "index.html") as page:
        assert page.locator(".verdict .status.watch").all_inner_texts() == ["The field needs a look"]
        # 365 × 200 kWh; 2 / 2.5; 200 / 250 − 1; 30 × 200 kWh
        assert page.locator(".tiles b").all_inner_texts() == ["73.0", "80", "−20", "6.0"]
        assert page.locator(".actions b").all_inner_texts() == [
            "Not explained",
            "Stagnation",
            "Other",
        ]
        assert page.locator(".actions small").nth(1).inner_text() == "2 times, worst 1 Jun 2021"
        # 365 × 0.5 kWh/m² × 100 m² is 18,250 kWh.
        costs = page.locator(".actions span").all_inner_texts()
        assert costs[0] in ("18.2\xa0MWh", "18.3\xa0MWh")
        assert costs[1:] == ["600\xa0kWh", ""]
        assert page.locator(".actions").bounding_box()["y"] < 600


def test_a_click_opens_that_day_of_that_array(tmp_path):
    view = make_view("2020-03-01", "2021-05-10", ("south", "west"))
    view.daily["coverage"].loc[{"time": "2021-05-02"}] = 0.4
    with open_page(published(view, tmp_path) / "array-south.html") as page:
        assert page.locator(".months .partial:visible").get_attribute("data-date") == "2021-05-02"
        open_day(page, "2021-05-02")
        assert "Incomplete: data for 40\xa0% of the day" in page.inner_text(".facts:visible")
        heat = day_values(page, 0)
        assert (len(heat), heat[0], heat[-1]) == (144, ("00:00", 0), ("23:50", 230))
        assert dict(day_values(page, 1))["12:00"] == pytest.approx(-3.2)
        assert dict(day_values(page, 2))["12:00"] == pytest.approx(2.5)

        with page.expect_navigation():
            page.select_option("#array", label="west")
        for date, intervals in (("2020-03-29", 138), ("2020-10-25", 150)):  # the clocks change
            open_day(page, date)
            heat = day_values(page, 0)
            assert (len(heat), dict(heat)["11:50"], dict(heat)["12:00"]) == (intervals, 210, 220)
        page.click(".next:visible")
        assert page.inner_text(".day .controls h3:visible").endswith("26 October 2020")


def test_incomplete_and_doubtful_days_are_drawn_apart(tmp_path):
    view = make_view("2021-01-01", "2021-06-30")
    for name in ("coverage", "heat_day_coverage"):
        view.daily[name].loc[{"time": slice("2021-02-01", "2021-02-07")}] = 0.5
    view.daily["doubtful_coverage"].loc[{"time": slice("2021-04-01", "2021-04-03")}] = 1
    with open_page(published(view, tmp_path) / "index.html") as page:
        assert page.locator(".months .partial").count() == 7 + 3
        for label in ("Heat delivered", "Efficiency"):
            assert "includes 3 doubtful days" in page.locator(".tiles > *", has_text=label).inner_text()
        with page.expect_navigation():
            page.click("nav >> text=Details")
        draw_all(page)

        def marks(title):
            layers = page.locator("figure", has_text=title).first.locator(".role-mark").all()
            return [layer.locator("path, line").count() for layer in layers]

        assert marks("Daily efficiency") == [181 - 7 - 3, 7, 3]
        assert marks("Heat by month") == [4, 2, 6]


def test_a_plant_whose_days_hold_nothing_still_gets_its_page():
    view = make_view()
    view.daily.update(view.daily * np.nan)
    text = contents(dataclasses.replace(view, summary=view.summary_of(None)))["index.html"].decode()
    assert "Cannot tell whether the field is well" in text
    assert "It needs flow with inlet" in text


def test_links_to_the_releases_one_page_lead_to_the_same_sections(tmp_path):
    """The numbers are those of the anchors on a page made by release 0.1."""
    titles = ["Yield", "Sun to heat", "Calendar", "Findings", "Efficiency", "Usable sun", "Power check"]
    titles += ["Ageing", "Wind", "Models", "Sky", "Data quality", "Inputs"]
    one = published(make_view(), tmp_path / "one") / "index.html"
    two = published(make_view("2020-03-01", "2021-05-10", ("south", "west")), tmp_path / "two") / "index.html"
    links = [(one, f"#section-{n}", "", title) for n, title in enumerate(titles, 1)]
    links += [(one, "?array=south#section-4", "", "Findings"), (two, "#section-3", "south", "Calendar")]
    links += [(two, "?array=west#section-7", "west", "Power check")]
    with open_page(two) as page:
        assert page.inner_text(".verdict .status") == "Both arrays need a look"
        page.route(
            "**/_assets/*.js", lambda route: route.fulfill(body="")
        )  # charts are slow, and no part of it
        for index, link, array, title in links:
            page.goto("about:blank")
            page.goto(index.as_uri() + link, wait_until="commit")
            assert page.locator(":target h2").inner_text() == title
            assert page.locator("#array :checked").all_text_contents() == ([array] if array else [])


@pytest.mark.slow
def test_the_pages_of_an_array_that_is_gone_are_removed(tmp_path):
    for view in (make_view("2020-03-01", "2021-05-10", ("south", "west")), make_view()):
        ReportFolder(tmp_path).replace(plant_files(view, {}), "key")
    left = {path.name for pattern in ("*.html", "days/*", "report-*") for path in tmp_path.glob(pattern)}
    assert left == {"index.html", "details.html", "2021.js", "report-2021-04.pdf", "report-2021-05.pdf"}


def test_a_mistyped_variable_raises():
    with pytest.raises(KeyError, match="expected_haet"):
        make_view().intervals(2021, ["heat", "expected_haet"])

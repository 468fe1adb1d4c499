"""Figures are hand calculations on `views.make_daily`: 200 kWh a day."""

from dataclasses import replace
from datetime import date

import pytest

from sunledger import __version__
from sunledger.catalog.period import parse_period
from sunledger.dashboards import period_pdf, power_check_files
from sunledger.dashboards.pages.documents import files_in, latest_month
from sunledger.dashboards.pages.print_edits import condensed, with_notices_gathered
from sunledger.dashboards.render.blocks import Section, Table, Text
from sunledger.results.power_check import PowerChecks
from sunledger.results.rows import RowRise, RowRises
from sunledger.results.small_system import EstimatedHeat, SmallSystem
from sunledger.results.summary import Extent, Heading, InputFile, Inputs, Provenance
from tests.dashboards.views import change, make_view, page_fills, pdf_text


@pytest.mark.parametrize(
    ("period", "name", "heat"),
    [
        ("2021-05-14", "14 May 2021", "200 kWh"),
        ("2020-W53", "week 53, 28 Dec 2020 to 3 Jan 2021", "1.4 MWh"),
        ("2021-05", "May 2021", "6.2 MWh"),
        ("2020", "2020", "73.2 MWh"),
        ("2020..2021", "1 Jan 2020 to 31 Dec 2021", "146.2 MWh"),
    ],
)
def test_the_summary_comes_first_and_the_version_last(period, name, heat):
    view = make_view("2020-01-01", "2021-12-31", credit="Data: nobody")
    output = period_pdf(view, parse_period(period), view.summary_of(parse_period(period)))
    pages = pdf_text(output.content)
    assert output.path == f"report-{period.replace('..', '_')}.pdf"
    assert f"Report for {name}" in pages[0]
    assert heat in pages[0]
    assert f"sunledger {__version__}" in pages[-1]
    assert "ab" * 32 in pages[-1]
    assert "cd" * 32 in pages[-1]  # the log, which reaches beyond most of these periods
    assert all("Simulated data" in page and "Data: nobody" in page for page in pages)
    assert min(page_fills(output.content)) > 0.3


def test_a_period_only_partly_logged_says_so():
    view, may = make_view(last="2021-05-10"), parse_period("2021-05")
    text = pdf_text(period_pdf(view, may, view.summary_of(may)).content)[0]
    assert "logged 32 % of the time" in text  # 10 of 31 days
    assert "Cannot tell whether the field is well" in text


@pytest.mark.parametrize(
    ("first", "last_data", "month"),
    [
        ("2021-01-01", "2021-05-31T23:50:00+02:00", "2021-05"),
        ("2021-01-01", "2021-05-31T21:00:00+00:00", "2021-05"),
        ("2021-01-01", "2021-05-31T12:00:00+02:00", "2021-04"),
        ("2021-05-03", "2021-05-20T12:00:00+02:00", None),
    ],
)
def test_the_latest_complete_month(first, last_data, month):
    view = make_view()
    change(view.summary, Heading, period=Extent(date.fromisoformat(first), date(2021, 5, 31), last_data))
    assert latest_month(view) == (month and parse_period(month))


@pytest.mark.parametrize(("stamp", "closing"), [("start", []), ("end", ["closing"])])
def test_a_periods_files_are_those_with_a_reading_of_its_local_days(stamp, closing):
    view = make_view()  # in Vienna, where May runs from 22:00 to 22:00 UTC
    spans = {"before": "04-30T21:50", "first": "04-30T22:10", "last": "05-31T21:50", "closing": "05-31T22:00"}
    stamps = {name: f"2021-{time}:00+00:00" for name, time in (spans | {"after": "05-31T22:10"}).items()}
    files = tuple(InputFile(name, "", 1, time, time, ()) for name, time in stamps.items())
    change(view.summary, Provenance, inputs=Inputs("", "", files))
    sources = {key: source.model_copy(update={"stamp": stamp}) for key, source in view.plant.sources.items()}
    found = files_in(
        view.plant.model_copy(update={"sources": sources}), view.summary, parse_period("2021-05")
    )
    assert [file.path for file in found] == ["first", "last", *closing]


def test_no_pdf_of_the_demo_has_a_nearly_empty_page(demo):
    fills = {path: min(page_fills(path.read_bytes())) for path in demo.glob("reports/*/*.pdf")}
    assert len(fills) >= 6
    assert min(fills.values()) > 0.3, fills


def test_operation_and_rows_are_printed_where_they_say_something():
    view, may = make_view(), parse_period("2021-05")
    summary = view.summary_of(may)
    plain = " ".join(pdf_text(period_pdf(view, may, summary).content))
    summary.arrays["south"].add(SmallSystem(EstimatedHeat(1234, None, 300)))
    summary.arrays["south"].add(
        RowRises({"front": RowRise(relative_rise=0.87, hours=40, dates=(may.start,), daily=(0.87,))})
    )
    text = " ".join(pdf_text(period_pdf(view, may, summary).content))
    for part in ("Operation About 1.2 MWh of heat, estimated", "Row by row", "front 0.87 40"):
        assert (part in plain, part in text) == (False, True)


def test_the_power_check_is_made_anew_only_when_it_has_something_new_to_say():
    view = make_view()
    summary, results = view.summary, view.summary.arrays["south"]
    keys = {output.path: output.key for output in power_check_files(view, None, summary)}

    def renewed():
        return [output.content is not None for output in power_check_files(view, None, summary, keys)]

    def lasts_until(end):
        change(summary, Heading, period=replace(summary.period, end=end))

    lasts_until(date(2021, 6, 29))
    assert renewed() == [False, False]
    lasts_until(date(2021, 6, 30))
    assert renewed() == [True, True]
    lasts_until(date(2021, 6, 29))
    checks = results[PowerChecks].power_check
    used = checks["formula_1"].used
    corrected = replace(checks["formula_1"], used=replace(used, measured_w_m2=(1.0, *used.measured_w_m2[1:])))
    results.add(PowerChecks(checks | {"formula_1": corrected}))
    assert renewed() == [True, True]


def test_paper_is_spared_empty_rows_and_columns():
    rows = [["1", "–", "–", "0 %"], ["2", "–", "–", "0 %"], ["3", "–", "–", "5 %"], ["4", "7", "–", "0 %"]]
    table = condensed(Table(["Day", "Heat", "Sun", "Coverage"], rows, "lrrr"))
    assert table.header == ["Day", "Heat", "Coverage"]
    assert [[cell.text for cell in row] for row in table.rows] == [
        ["1 to 2", "–", "0 %"],
        ["3", "–", "5 %"],
        ["4", "7", "0 %"],
    ]


def test_what_could_not_run_is_said_once():
    notice, result = Text("It needs a collector.", "notice"), Text("It passed.")
    sections = [
        Section("Check", [notice], "a"),
        Section("Check", [notice], "b"),
        Section("Check", [notice, result], "c"),
    ]
    kept, gathered = with_notices_gathered(sections)
    assert (kept, gathered.blocks) == (sections[2], [Text("Check. It needs a collector. (a, b)")])

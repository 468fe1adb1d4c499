"""The layout and the fonts of any PDF. How full a page is, is read from the PDF itself."""

import pytest

from sunledger.cli import main
from sunledger.dashboards.render import fonts, pdf
from sunledger.dashboards.render.blocks import Report, Section, Table, Text
from sunledger.dashboards.render.charts import Axis, Chart, Series
from tests.dashboards.views import page_fills, pdf_text

CHART = Chart("Chart", "Read it.", Axis("x"), Axis("y"), [Series("Dots", "point", [0, 1], [0, 1])], wide=True)


def report_with(rows):
    table = Table(["Day", "Heat"], [[f"row-{n}.", "1"] for n in range(rows)], "lr", "Days")
    charts = Section("Charts", [Text("They lead.", "lead"), CHART, CHART])
    return Report("Plant", "May", [charts, Section("Table", [table]), Section("Inputs", [Text("The end.")])])


@pytest.mark.slow
def test_no_length_of_report_leaves_a_page_nearly_empty(monkeypatch):
    lengths = range(8, 72, 4)
    for rows in lengths:
        content = pdf.document("a.pdf", report_with(rows)).content
        assert min(page_fills(content)) > 0.3, rows
        text = " ".join(pdf_text(content))
        assert [text.count(f"row-{n}.") for n in range(rows)] == [1] * rows
    monkeypatch.setattr(pdf, "last_break", lambda *_: None)  # the control: these lengths need the rule
    assert any(min(page_fills(pdf.document("a.pdf", report_with(rows)).content)) < 0.1 for rows in lengths)


def test_a_few_rows_of_long_text_run_on_to_the_next_page():
    rows = [["short", "word " * 150]] * 8 + [["long", "word " * 1500]]
    content = pdf.document("a.pdf", Report("Plant", "", [Section("", [Table(["", ""], rows, "lw")])])).content
    assert " ".join(pdf_text(content)).count("word") == 8 * 150 + 1500
    assert max(page_fills(content)) < 1.01


@pytest.fixture
def bare_machine(monkeypatch):
    """No font is installed."""
    monkeypatch.setattr(fonts, "_installed", fonts._own)


def titled(name):
    return pdf.document("a.pdf", Report(name, "May", [Section("", [Text("H₂O at 5 °C")])]), "key")


@pytest.mark.parametrize("name", ["Солнечное поле", "Ηλιακό πεδίο", "حقل شمسي", "सौर", "Sân ☀"])
def test_scripts_that_print_with_no_font_installed(bare_machine, name):
    output = titled(name)
    assert (output.warning, output.key) == ("", "key")
    assert set(name) <= set(pdf_text(output.content)[0])


@pytest.mark.parametrize(
    ("name", "named"), [("Feld 太阳", "太 (U+592A), 阳 (U+9633):"), ("😀\a", "😀 (U+1F600), U+0007:")]
)
def test_a_character_without_a_font_is_named_and_the_pdf_is_not_kept(bare_machine, name, named):
    output = titled(name)
    assert (f"a.pdf shows empty boxes for {named}" in output.warning, output.key) == (True, "")


def test_installed_fonts_serve_where_our_own_do_not(monkeypatch):
    monkeypatch.setattr(fonts, "_own", lambda: "own")
    monkeypatch.setattr(fonts, "_installed", lambda: "installed")
    monkeypatch.setattr(fonts, "_prints", lambda c, where: c in {"own": "é", "installed": "é太"}[where])
    assert fonts.fonts_for("Pré") == fonts.Choice("own")
    assert fonts.fonts_for("Pré 太阳") == fonts.Choice("installed", missing="阳")


@pytest.mark.slow
def test_the_command_passes_the_warning_on(bare_machine, roof, capsys):
    path = roof / "plants/roof.toml"
    path.write_text(path.read_text("utf-8").replace('"Roof"', '"屋顶"'), "utf-8")
    assert main(["run", "-w", str(roof)]) == 0
    assert main(["report", "-w", str(roof), "--period", "2021-06"]) == 0
    said = " ".join("".join(capsys.readouterr()).split())
    assert "report-2021-06.pdf shows empty boxes for 屋 (U+5C4B), 顶 (U+9876)" in said
    assert "Install one" in said


def test_typsts_own_fonts_have_the_signs_that_no_run_tries():
    assert [sign for sign in fonts._USUAL if not fonts._prints(sign, fonts._own())] == []

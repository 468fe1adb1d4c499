import pytest

from sunledger.catalog.plant import load_plant
from sunledger.errors import ConfigError
from tests.plants import add_plant, edit


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("tilt =", "tlit =", ["arrays.main.tlit: unknown key", "'tilt'"]),
        ("mass_flow =", "massflow =", ["arrays.main.sensors.massflow", "'mass_flow'"]),
        ('"kg/s"', '"kW"', ["arrays.main.sensors.mass_flow.unit", "kg/s"]),
        ('"W/m2"', '"w/m2"', ["poa_global.unit", "Did you mean 'W/m2'"]),
        ('"start"', '"strat"', ["sources.logger.stamp", "'start'"]),
        ('timezone = "UTC"\n\n', 'timezone = "Europe/Viena"\n', ["timezone", "'Europe/Vienna'"]),
        ("latitude = 47", "latitude = 470", ["latitude", "90"]),
        ("latitude = 47", "latitude = 4,7", ["line 3 (latitude = 4,7)", "a number needs a decimal point"]),
        ("latitude = 47", 'latitude = "4,7"', ["latitude: a number needs a decimal point", "(line 3)"]),
        ("gross_area = 10", "gross_area = 10 m2", ["line 16", "without its unit"]),
        ("tilt = 30", "tilt = 30\ntilt = 35", ["line 18 (tilt = 35)", "twice"]),
        ("tilt = 30", "tilt = 300", ["arrays.main.tilt", "(line 17)"]),
        ('"start"', "start", ["text needs quotes"]),
        ('"start"', "“start”", ["typographic"]),
        ('"start"', '"start', ["not closed"]),
        ('"data/roof/*.csv"', r'"C:\data\*.csv"', ["Windows path"]),
        ('"air", unit', '"air" unit', ["a comma is missing"]),
        ('"air",', '"air", cut_off = 1,', ["weather.ambient_temperature.cut_off", "only for a flow"]),
        ('"air",', '"air", scale = 0,', ["weather.ambient_temperature.scale", "(line 13)"]),
        ('stamp = "start"', "epoch = 1.1.2009", ["like 2024-06-14"]),
        ('stamp = "start"', 'epoch = "?"', ["sources.logger.epoch: left to fill in"]),
        ("gross_area = 10\n", "", ["arrays.main.gross_area: missing"]),
        ("tilt = 30\n", "", ["arrays.main.tilt: missing"]),
        ("tilt = 30", "tilt = 30\naperture_area = 10.8", ["arrays.main.aperture_area", "swapped"]),
        ("tilt = 30", "tracker = {}", ["arrays.main.azimuth", "tracked"]),
        ("[[20, 4000]]", "[[20, 4.0]]", ["fluid.heat_capacity", "J/(kg K)"]),
        ("fluid = {", "# {", ["arrays.main.fluid: missing"]),
        ("fluid = {", 'fluid = "watr" # {', ["fluid", "'water'"]),
        ("tilt = 30", 'tilt = 30\ncollector = "zlateva-tub"', ["arrays.main.collector", "'zlateva-tube'"]),
        ('"air",', '"air", source = "loger",', ["weather.ambient_temperature.source", "'logger'"]),
    ],
)
def test_a_mistake_names_file_key_and_remedy(tmp_path, old, new, expected):
    path = add_plant(tmp_path)
    edit(path, old, new)
    with pytest.raises(ConfigError) as error:
        load_plant(path)
    for words in [str(path), *expected]:
        assert words in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plant_file_saved_by_notepad_reads_the_same(tmp_path, encoding):
    path = add_plant(tmp_path)
    plain = load_plant(path)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert load_plant(path) == plain


def test_the_workspace_has_its_own_collectors(tmp_path):
    path = add_plant(tmp_path)
    edit(path, "tilt = 30", 'tilt = 30\ncollector = "ours"')
    (tmp_path / "collectors").mkdir()
    (tmp_path / "collectors" / "ours.toml").write_text(
        'reference_area = "gross"\neta0_hem = 0.7\na1 = 3.21\n'
    )
    assert load_plant(path, tmp_path).arrays["main"].collector.a1 == 3.21


def test_a_plausible_range_is_given_in_the_unit_of_its_column(tmp_path):
    path = add_plant(tmp_path)
    edit(path, '"air", unit = "degC"', '"air", unit = "degF", plausible = [32, 212]')
    assert load_plant(path).channels()[0].plausible == pytest.approx((0, 100))

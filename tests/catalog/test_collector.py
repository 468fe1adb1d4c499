import numpy as np
import pytest
from scipy.optimize import brentq

from sunledger.analytics import models
from sunledger.catalog import modifiers
from sunledger.catalog.collector import Collector
from sunledger.catalog.library import collector_files, find_collector, load_collector
from sunledger.errors import ConfigError

BASE = 'reference_area = "gross"\neta0_b = 0.8\na1 = 3\n'


def own(collector_id):
    collector = find_collector(collector_id)
    return collector.parameters(collector.reference_area)


@pytest.mark.parametrize("collector_id", collector_files())
def test_every_built_in_collector_names_its_source_and_gains_heat_in_full_sun(collector_id):
    assert find_collector(collector_id).source
    assert 0.2 < models.efficiency(own(collector_id), 0.03) < 0.8


@pytest.mark.parametrize(("irradiance", "crossing"), [(1000, 0.037), (700, 0.039)])
def test_zambolins_curves_cross_where_table_5_has_them(irradiance, crossing):
    # At 700 W/m² the text prints 0.038, but its own coefficients give 0.039.
    plate, tubes = own("zambolin-flat-plate"), own("zambolin-tube")
    found = brentq(
        lambda t: models.efficiency(plate, t, irradiance) - models.efficiency(tubes, t, irradiance), 0, 0.1
    )
    assert found == pytest.approx(crossing, abs=0.0006)


def test_zambolins_daily_lines_cross_at_0_027():
    plate, tubes = find_collector("zambolin-flat-plate"), find_collector("zambolin-tube")
    assert (plate.daily_eta0 - tubes.daily_eta0) / (plate.daily_c - tubes.daily_c) == pytest.approx(
        0.027, abs=0.0005
    )


@pytest.mark.parametrize(("collector_id", "critical"), [("zlateva-flat-plate", 362), ("zlateva-tube", 142)])
def test_zlatevas_collectors_break_even_at_her_critical_irradiance(collector_id, critical):
    assert brentq(lambda g: models.curve(own(collector_id), g, 80, -0.4), 0, 1000) == pytest.approx(
        critical, abs=0.5
    )


def test_the_curve_of_rodriguez_hidalgo_is_their_equation_25():
    assert models.efficiency(own("viessmann-vitosol-100"), 0.05, 800) == pytest.approx(
        0.85 - 4.07 * 0.05 - 0.007 * 800 * 0.05**2
    )


def test_the_en_12975_form_gives_the_heat_of_its_own_equation():
    collector = Collector(
        form="en12975", reference_area="gross", eta0_b=0.475, kd=1, a1=7.4, a3=1.7, a4=0.44, a6=0.003
    )
    c = models.Conditions(beam=600, diffuse=200, ambient=20, mean_temperature=30, wind=5, longwave=-80)
    by_hand = 0.475 * 800 - 0.003 * 5 * 800 - 7.4 * 10 - 1.7 * 5 * 10 - 0.44 * 80
    assert models.quasi_dynamic(collector.parameters(), c) == pytest.approx(by_hand)


def test_aperture_figures_shrink_to_gross_area_or_are_refused():
    collector = Collector(reference_area="aperture", eta0_b=0.8, kd=0.9, a1=4, a5=10_000)
    p = collector.parameters("gross", aperture_share=0.9)
    assert (p.eta0_b, p.kd, p.a1, p.a5) == pytest.approx((0.72, 0.9, 3.6, 9000))
    with pytest.raises(ValueError, match="gross_area and aperture_area"):
        collector.parameters()


def test_kd_follows_from_b0():
    # The hemisphere's integral of the b0 form is 1 / (1 + b0).
    p = Collector(reference_area="gross", eta0_hem=0.8, a1=3, b0=0.2).parameters()
    assert p.kd == pytest.approx(1 / 1.2, abs=1e-3)
    assert p.eta0_hem == pytest.approx(0.8)


def test_modifiers_by_hand():
    # Zambolin & Del Col give 0.985 and 0.961 at 44°.
    assert [modifiers.b0_modifier(44, b0) for b0 in (0.0386, 0.1)] == pytest.approx([0.985, 0.961], abs=5e-4)
    np.testing.assert_allclose(
        modifiers.table_modifier([25, 70, 95, np.nan], [50], [0.9]), [0.95, 0.45, 0, np.nan]
    )
    polynomial = modifiers.polynomial_modifier([0, 60, 75, 90], [0.5, -0.3, 0.1, -0.1], limit=60)
    assert polynomial == pytest.approx([1, 1.2, 0.6, 0])


def test_a_biaxial_modifier_is_the_product_of_its_two():
    tubes = Collector(
        reference_area="gross", eta0_b=0.5, a1=1, b0=0.1, iam_angles=(40,), iam_transversal=(1.2,)
    )
    assert tubes.beam_modifier(63, 40, 60) == pytest.approx(1.2 * 0.9)
    with pytest.raises(ValueError, match="biaxial"):
        tubes.beam_modifier(30)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "a5 = 7.3", "a5: .*Is it 7300"),
        (BASE + "iam_angles = [10, 20]\niam = [1]", "iam: has 1 values for 2"),
        (BASE + "iam_angles = [20, 10]\niam = [1, 1]", "iam_angles: give rising"),
        (BASE + "iam_angles = [50]\niam = [90]", "iam: values are fractions"),
        (BASE + "iam_angles = [50]\niam = [0.9]\nb0 = 0.1", "iam: give one form"),
        (BASE + "iam_angles = [50]\niam_transversal = [0.9]", "iam_longitudinal: missing"),
        (BASE + "c1 = 3", "c1: unknown key.*a1"),
        (BASE.replace("0.8", "80"), "eta0_b: should be less than or equal to 1"),
        (BASE.replace("eta0_b", "kd"), "eta0_b: missing"),
    ],
)
def test_a_mistake_names_its_file_and_key(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(ConfigError, match=f"mine.toml: {message}"):
        load_collector(tmp_path / "mine.toml")


def test_a_workspace_collector_hides_a_built_in_one(tmp_path):
    (tmp_path / "collectors").mkdir()
    (tmp_path / "collectors" / "zlateva-tube.toml").write_text(BASE)
    assert find_collector("zlateva-tube", tmp_path).a1 == 3
    with pytest.raises(ValueError, match="zlateva-tube"):
        find_collector("zlateva-tubes")

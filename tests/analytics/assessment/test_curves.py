import pytest

from sunledger.analytics.assessment import curves
from sunledger.analytics.assessment.comparison import compare
from sunledger.analytics.assessment.curves import DailyLine, crossings
from sunledger.analytics.assessment.exposure import Mounting, SeriesExposure
from sunledger.analytics.assessment.rating import rate
from sunledger.catalog.library import find_collector
from sunledger.flows.assessment.weather_file import read_weather
from tests.flows.assessment.samples import GREENSBORO


def rated(name, area="aperture"):
    return rate(name, find_collector(name), area)


@pytest.mark.parametrize("area", ["aperture", "gross"])
def test_crossovers_of_zambolin_and_del_col_are_per_aperture(area):
    found = compare([rated("zambolin-tube", area), rated("zambolin-flat-plate", area)], None, 50).crossovers
    at = {(c.basis, c.area): c.reduced_temperature for c in found}
    assert at["steady_state", "aperture"] == pytest.approx(0.037, abs=0.0005)
    assert at["daily", "aperture"] == pytest.approx(0.027, abs=0.0005)
    # By hand, from Table 7 and the two collectors' areas.
    plate, tube = 2.38 / 2.58, 3.5 / 3.9
    assert at["daily", "gross"] == pytest.approx(
        (0.658 * plate - 0.58 * tube) / (3.95 * plate - 1.049 * tube)
    )
    assert {(c.better_below, c.better_above) for c in found} == {("zambolin-flat-plate", "zambolin-tube")}


def test_curves_that_are_alike_or_cross_below_zero_have_no_crossover():
    line = DailyLine(0.8, 10, "published")
    assert crossings(line, line) == []
    assert crossings(line, DailyLine(0.7, 9, "published")) == []  # at 0.1, where both lose
    assert crossings(line, DailyLine(0.6, 6, "published")) == [pytest.approx(0.05)]


def test_a_crossover_beyond_a_fitted_range_says_so():
    found = compare([rated("kurpaska-flat-plate"), rated("kurpaska-tube")], None, 50).crossovers
    assert [c.extrapolated for c in found] == [True]  # neither was fitted at 1,000 W/m²


def test_two_areas_are_not_compared():
    with pytest.raises(ValueError, match="same area"):
        compare([rated("zambolin-tube", "gross"), rated("zlateva-tube")], None, 50)


@pytest.mark.parametrize("kind", ["flat-plate", "tube"])
def test_modelled_test_days_come_near_the_published_daily_line(kind):
    # Zambolin & Del Col, section 6: the quasi-dynamic parameters give the line of Table 7. Theirs is other weather.
    collector = rated(f"zambolin-{kind}-quasi-dynamic")
    exposure = SeriesExposure(read_weather(GREENSBORO).weather, Mounting(30, 180))
    line = curves.modelled_daily_line(collector, exposure)
    assert line.eta0 == pytest.approx(collector.collector.daily_eta0, abs=0.025)
    assert line.c == pytest.approx(collector.collector.daily_c, rel=0.1)

from datetime import date

import pytest

from sunledger.catalog.period import last_complete, parse_period
from sunledger.errors import ConfigError


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("2020", "2020-01-01", "2020-12-31"),
        ("2020-02", "2020-02-01", "2020-02-29"),
        ("2020-W53", "2020-12-28", "2021-01-03"),
        ("2017-05-14", "2017-05-14", "2017-05-14"),
        ("2017-04..2018", "2017-04-01", "2018-12-31"),
    ],
)
def test_periods_follow_the_calendar(text, start, end):
    period = parse_period(text)
    assert (str(period.start), str(period.end)) == (start, end)


@pytest.mark.parametrize("text", ["May", "2017-13", "2017-W53", "2018..2017", "../x", ""])
def test_anything_else_is_refused_with_examples(text):
    with pytest.raises(ConfigError, match="2017-05"):
        parse_period(text)


def test_a_period_is_complete_on_its_last_day():
    assert last_complete("month", date(2020, 2, 29)).label == "2020-02"
    assert last_complete("month", date(2020, 1, 30)).label == "2019-12"
    assert last_complete("week", date(2021, 1, 3)).label == "2020-W53"
    assert last_complete("week", date(2021, 1, 2)).label == "2020-W52"

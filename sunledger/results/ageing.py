"""What the ageing analysis reports. Changes are in % of the value on the first day; a loss is negative."""

from dataclasses import dataclass
from typing import Literal

from sunledger.results.readable import Readable


@dataclass(frozen=True)
class Step:
    """`date` is the first day seen on the new level. After a gap, the step came as early as `earliest`.

    `change_pct` is the change of the optics, or of a ratio of sensors. `heat_pct` is that of the delivered
    heat, in % of the heat just before.
    """

    date: str
    change_pct: float
    cause: Literal["sensor_swap", "pyranometer", "anemometer", "unknown"]
    heat_pct: float | None = None
    earliest: str | None = None


@dataclass(frozen=True)
class PyranometerCheck:
    """Whether the tilted pyranometer drifts.

    Attributes
    ----------
    status
        Which of the two sensors moved, if any. "cannot_tell" if the ratio moves, but nothing says which of
        them did, or a step would explain it as well.
    message
        The result in words.
    reference
        What it was compared with.
    pct_per_year, ci95
        The change of its reading against that, with its 95 % interval. [%/a]
    since
        The date on which the drift began, or None for all along.
    steps
        Sudden changes of the ratio, which are not in the drift.
    """

    status: Literal["stable", "drifting", "reference_drifting", "cannot_tell", "unchecked"]
    message: str
    reference: str | None = None
    pct_per_year: float | None = None
    ci95: tuple[float, float] | None = None
    since: str | None = None
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Trend:
    pct_per_year: float
    ci95: tuple[float, float]

    @property
    def significant(self) -> bool:
        """Whether the interval excludes 0."""
        return self.ci95[0] * self.ci95[1] > 0


@dataclass(frozen=True)
class Typical:
    """The mean conditions of the intervals that the fit used."""

    irradiance_w_m2: float
    temperature_difference_k: float


@dataclass(frozen=True)
class SinceCertificate:
    """Peak efficiency on beam per gross area. `pct_per_year` is None in the first year."""

    years: float
    eta0_certificate: float
    eta0_now: float
    change_pct: float
    ci95: tuple[float, float]
    pct_per_year: float | None
    message: str


@dataclass(frozen=True)
class Soiling:
    pct_per_day: float
    mean_loss_pct: float
    recoveries: tuple[str, ...]


@dataclass(frozen=True)
class Month:
    """One point of the chart. `clean_pct` is `optical_pct` without season, soiling and steps."""

    date: str
    measured_to_expected: float | None = None
    optical_pct: float | None = None
    clean_pct: float | None = None
    trend_pct: float | None = None
    low_pct: float | None = None
    high_pct: float | None = None


@dataclass(frozen=True)
class Ageing(Readable):
    """How a field's performance changes over the years.

    Attributes
    ----------
    status
        "trend" if the interval of the delivered heat or of the optics excludes 0. With "cannot_tell" the
        message says why, the intervals hold every reading of the data, and the rates are only one of them.
    message
        The result in words.
    years
        Length of the record. [a]
    optical_pct_per_year, ci95
        The trend of the optical efficiency, with its 95 % interval. [%/a]
    heat_loss, delivered_heat
        Their trends under the `typical` conditions. [%/a]
    typical
        The mean conditions of the fit.
    since_certificate
        The last year's optical efficiency against the certificate's.
    soiling, steps
        Dirt that washes off, and sudden changes. Neither is in the trends.
    pyranometer
        The check of the sensor behind them.
    qualified
        Whether they rest on a pyranometer that was corrected for drift.
    series
        The monthly points of the chart.
    headline
        The trend of delivered heat in one short sentence.
    """

    status: Literal["trend", "no_trend", "cannot_tell", "too_short"]
    message: str
    years: float | None
    optical_pct_per_year: float | None = None
    ci95: tuple[float, float] | None = None
    heat_loss: Trend | None = None
    delivered_heat: Trend | None = None
    typical: Typical | None = None
    since_certificate: SinceCertificate | None = None
    soiling: Soiling | None = None
    steps: tuple[Step, ...] = ()
    pyranometer: PyranometerCheck | None = None
    qualified: bool = False
    series: tuple[Month, ...] = ()
    headline: str = ""

"""A diffuse-fraction correlation fitted to one site by season.

It stands in for the seasonal correlation of Vázquez that Rodríguez-Hidalgo et al. (2011) use.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.regression import gauss_newton
from sunledger.analytics.numerics.runs import nearby, nearby_sum
from sunledger.analytics.sky.geometry import Sun
from sunledger.analytics.sky.limits import DAYLIGHT_ZENITH, PYRANOMETER_ZENITH

MIN_POINTS = 500
MIN_GHI = 50.0  # W/m²
_NEIGHBOURS = 3
_STEPS = 12
_DAMPING = 1e4  # (W/m²)² per unit of coefficient²
_SEASON_PULL = 1e5  # a season with little data stays near the whole year's coefficients


@dataclass(frozen=True)
class SiteCorrelation:
    """Beam over global horizontal = 1 / (1 + exp(−c·x)), with one c for each of four seasons.

    x holds 1, kt, kt², (kt − 0.75)⁺, the sine of the sun's elevation and its root, the
    root of the mean change of kt between neighbouring samples, that times kt, and the neighbours' mean kt.
    The seasons are centred on the December solstice, the March equinox, and so on.

    Attributes
    ----------
    coefficients
        The nine of c for each season. [-]
    """

    coefficients: tuple[tuple[float, ...], ...]

    def dni(self, ghi: ArrayLike, sun: Sun) -> Floats:
        """Direct normal irradiance from an unbroken series of `ghi`, both in W/m², under that `sun`."""
        ghi = np.asarray(ghi, float)
        logit = np.einsum("ij,ij->i", _predictors(ghi, sun), np.array(self.coefficients)[_season(sun)])
        return sun.normal(ghi * expit(logit))


def usable(ghi: Floats, sun: Sun) -> NDArray[np.bool_]:
    """Where pyranometers are good enough to fit or judge a sky model."""
    return (sun.zenith < PYRANOMETER_ZENITH) & (ghi > MIN_GHI)


def fit_site(ghi: ArrayLike, dni: ArrayLike, sun: Sun) -> SiteCorrelation | None:
    """Fit a site's own separation model, by least squares on direct normal irradiance.

    Give unbroken series, with NaN in their gaps.

    Parameters
    ----------
    ghi
        Global horizontal irradiance. [W/m²]
    dni
        Measured direct normal irradiance, with NaN for what must not be learnt from. [W/m²]
    sun
        The sun at each sample, from `sun_position`.

    Returns
    -------
    correlation
        For `separate` and `in_plane`, or None with under 500 usable samples.
    """
    horizontal, reference = np.asarray(ghi, float), np.asarray(dni, float)
    rows = usable(horizontal, sun) & np.isfinite(reference)
    if rows.sum() < MIN_POINTS:
        return None
    x, target, season = _predictors(horizontal, sun)[rows], reference[rows], _season(sun)[rows]
    ceiling = horizontal[rows] / sun.cos_zenith[rows]
    year = _logistic(x, ceiling, target, np.zeros(x.shape[1]), _DAMPING / 100)
    parts = (season == number for number in range(4))
    fitted = (_logistic(x[part], ceiling[part], target[part], year, _SEASON_PULL) for part in parts)
    return SiteCorrelation(tuple(tuple(coefficients.tolist()) for coefficients in fitted))


def _logistic(x: Floats, ceiling: Floats, target: Floats, prior: Floats, pull: float) -> Floats:
    """Damped Gauss-Newton steps on Σ (ceiling · expit(x c) − target)² + pull |c − prior|²."""

    def residual(c: Floats) -> Floats:
        return np.r_[target - ceiling * expit(x @ c), np.sqrt(pull) * (prior - c)]

    def propose(c: Floats, now: Floats) -> tuple[Floats, float]:
        beam = target - now[: len(target)]
        jacobian = x.T * (beam * (1 - beam / ceiling))
        gradient = jacobian @ now[: len(target)] - pull * (c - prior)
        damped = jacobian @ jacobian.T + (pull + _DAMPING) * np.eye(len(c))
        return np.linalg.solve(damped, gradient).astype(float), 0.0

    return gauss_newton(residual, propose, prior, _STEPS)


def _season(sun: Sun) -> NDArray[np.integer]:
    return ((sun.day_of_year + 56) % 365 * 4 // 365).astype(int)


def _predictors(ghi: Floats, sun: Sun) -> Floats:
    kt = sun.clearness(ghi)
    by_day = np.where(sun.zenith < DAYLIGHT_ZENITH, kt, np.nan)
    change = np.abs(np.diff(by_day, prepend=np.nan))
    variability = np.sqrt(_around(change, 0.0))
    s = sun.cos_zenith
    columns = [np.ones_like(kt), kt, kt**2, np.maximum(kt - 0.75, 0), s, np.sqrt(s), variability]
    return np.column_stack([*columns, variability * kt, _around(by_day, kt)])


def _around(values: Floats, otherwise: ArrayLike) -> Floats:
    """The mean of the known values among each sample's neighbours."""
    total = nearby_sum(np.nan_to_num(values), _NEIGHBOURS, _NEIGHBOURS)
    count = nearby(np.isfinite(values), _NEIGHBOURS, _NEIGHBOURS)
    return np.where(count > 0, total / np.maximum(count, 1), otherwise)

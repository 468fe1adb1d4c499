"""The collector equation with optics and heat loss that change in time, and its robust fit.

    q = O (1 + g t + season + r · dirty days) S − (L (1 + h t) + a3 u″ ΔT + a6 u″ G + a5 dTm/dt − lag) S′

O is the optical gain of the clean field on the first day and L = a1 ΔT + a2 ΔT² its loss, both at the
plant's mean wind, from which u″ counts. Both are fitted, so a wrong certificate cannot leak into the trends
g and h when operating conditions drift. Each step multiplies S and S′ by factors of its own: dirt on the glass
changes only S, and a shut-off row or another flow meter both.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.analytics.numerics.regression import gauss_newton, reweight, solve, spread
from sunledger.analytics.performance.jumps import STEP_WINDOW
from sunledger.analytics.performance.samples import DailyMeans
from sunledger.analytics.performance.timeline import Timeline

LEAST_NOISE_W_M2 = 1.0
FULL_WEIGHT_HOURS = 3.0
LEAST_OWN_SPREAD_K = 3.0
LEAST_OPTICAL_EFFICIENCY = 0.05
MAX_ITERATIONS = 6
SETTLED = 1e-3  # of the sum of squares

OPTICAL = ("absorbed", "irradiance", "diffuse", "oblique")
THERMAL = ("excess", "excess_squared")
# With a coefficient beyond its physical limit, such a column is standing in for something else, and is dropped.
TRANSIENT = {"slope": 150_000.0, "lag": 2.0, "wind_lag": 20.0}


class Solution(NamedTuple):
    """As the fields of `PerformanceFit`."""

    columns: dict[str, Floats]
    values: dict[str, float]
    weights: Floats
    optical: Floats
    thermal: Floats


@dataclass(frozen=True)
class _Equation:
    """`fixed` holds the terms of the conditions, `smooth` the shapes of the optics in time.

    `steps` and `loss_steps` are 1 from each step on, in the order of time.
    """

    fixed: dict[str, Floats]
    smooth: dict[str, Floats]
    steps: dict[str, Floats]
    loss_steps: dict[str, Floats]
    loss_ages: bool

    @property
    def names(self) -> list[str]:
        return [*self.fixed, *self.smooth, *["loss trend"] * self.loss_ages, *self.steps, *self.loss_steps]

    def expand(self, x: Floats) -> tuple[Floats, dict[str, Floats], dict[str, Floats]]:
        """The heat, the columns whose products with `x` add up to it, and its derivatives by `x`."""
        values = dict(zip(self.names, x, strict=True))
        terms = {name: values[name] * column for name, column in self.fixed.items()}
        optical, thermal = (sum(terms[name] for name in names) for names in (OPTICAL, THERMAL))
        years, ageing = self.smooth["trend"], values.get("loss trend", 0.0)
        optics = 1 + sum(values[name] * shape for name, shape in self.smooth.items())
        columns = self.fixed | {name: shape * optical for name, shape in self.smooth.items()}
        if self.loss_ages:
            columns["loss trend"] = years * thermal
        slopes = columns | {name: self.fixed[name] * optics for name in OPTICAL}
        slopes |= {name: self.fixed[name] * (1 + ageing * years) for name in THERMAL}
        gains = [*OPTICAL, *self.smooth]
        sides = (
            (optical * optics, self.steps, gains),
            (
                sum(terms.values()) - optical + ageing * years * thermal,
                self.loss_steps,
                [name for name in columns if name not in gains],
            ),
        )
        heat = np.zeros(len(years))
        for side, steps, names in sides:
            scaled = list(names)
            for name, after in steps.items():
                factor = 1 + values[name] * after
                slopes |= {other: slopes[other] * factor for other in scaled}
                columns[name] = slopes[name] = side * after
                scaled.append(name)
                side = side * factor
            heat += side
        return heat, columns, slopes


def fit_equation(
    samples: DailyMeans, timeline: Timeline, curvature: float, start: Mapping[str, float]
) -> Solution | None:
    """The fit with Tukey's weights, begun from the `start` of an earlier one. None if heat does not follow sun."""
    fixed = {name: getattr(samples, name) for name in (*OPTICAL, *TRANSIENT)} | _wind_columns(samples)
    fixed |= _loss_columns(samples, timeline, curvature)
    shapes, starts = timeline.columns(samples.day), sorted(timeline.steps)
    smooth = {name: shape for name, shape in shapes.items() if not name.startswith("step")}
    if not timeline.tells_trend:
        smooth["trend"], start = np.zeros(len(samples)), {}
    steps = {f"step {day:.0f}": shapes[f"step {day:.0f}"] for day in starts}
    days_between = np.diff(np.searchsorted(np.unique(samples.day), [-np.inf, *starts, np.inf]))
    loss_steps = {
        f"loss {name}": after
        for at, (name, after) in enumerate(steps.items())
        if timeline.seasonal and days_between[at : at + 2].min() >= STEP_WINDOW
    }
    base = base_weights(samples) * ~timeline.in_dip(samples.day)
    while True:
        equation = _Equation(fixed, smooth, steps, loss_steps, timeline.seasonal)
        x, weights = _solve(
            equation, samples, base, np.array([start.get(name, 0.0) for name in equation.names])
        )
        values = dict(zip(equation.names, x.tolist(), strict=True))
        absurd = [name for name, limit in TRANSIENT.items() if abs(values[name]) > limit]
        if not absurd:
            break
        fixed, start = fixed | dict.fromkeys(absurd, np.zeros(len(samples))), {}
    optical, thermal = (
        np.sum([values[name] * fixed[name] for name in names], axis=0) for names in (OPTICAL, THERMAL)
    )
    if np.median(optical / samples.irradiance) < LEAST_OPTICAL_EFFICIENCY:
        return None
    return Solution(
        equation.expand(x)[1], values, weights, np.maximum(optical, 0.02 * samples.irradiance), -thermal
    )


def _solve(equation: _Equation, samples: DailyMeans, base: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The coefficients and the weights. Strong sun, weak sun and shade each have their own scatter."""
    x = x * [equation.fixed.get(name, base).any() for name in equation.names]
    names = equation.names

    @lru_cache(maxsize=2)
    def expanded(trial: tuple[float, ...]) -> tuple[Floats, dict[str, Floats]]:
        heat, _, slopes = equation.expand(np.array(trial))
        return samples.heat - heat, slopes

    def residual(weights: Floats) -> Floats:
        nonlocal x
        root = np.sqrt(weights)

        def propose(at: Floats, weighted: Floats) -> tuple[Floats, float]:
            left, slopes = expanded(tuple(at))
            step = solve(np.array([slopes[name] for name in names]), left, weights)
            return step, SETTLED * float(weighted @ weighted)

        x = gauss_newton(lambda trial: expanded(tuple(trial))[0] * root, propose, x, MAX_ITERATIONS)
        return expanded(tuple(x))[0]

    groups = [samples.strong == kind for kind in np.unique(samples.strong)]
    weights, scale = reweight(residual, base, LEAST_NOISE_W_M2, groups=groups)
    return x, weights / scale.min() ** 2


def base_weights(samples: DailyMeans) -> Floats:
    return np.minimum(samples.hours / FULL_WEIGHT_HOURS, 1)


def _loss_columns(samples: DailyMeans, timeline: Timeline, curvature: float) -> dict[str, Floats]:
    """a2 is free only if Tm − Ta varies of its own accord, beyond what sun, season and the heat itself cause.

    More heat raises Tm. Where that is most of its variation, a free curve would fit the heat with itself,
    so the curve's shape is assumed, and the echo of the heat's own scatter is taken out of Tm.
    """
    weights, shapes = base_weights(samples), timeline.columns(samples.day).values()
    outside = [np.ones(len(samples)), *(getattr(samples, name) for name in (*OPTICAL, "wind", "lag"))]
    causes = np.array([*outside, *shapes, *(shape * samples.absorbed for shape in shapes)])
    both = np.array([samples.heat, samples.delta_t])
    heat, delta_t = both - solve(causes, both.T, weights).T @ causes
    echo = max(solve(heat[None], delta_t, weights)[0], 0) * heat
    if spread(delta_t - echo) >= LEAST_OWN_SPREAD_K:
        return {"excess": samples.delta_t, "excess_squared": samples.delta_t_squared}
    cleaned = samples.delta_t - echo + curvature * (samples.delta_t_squared - 2 * samples.delta_t * echo)
    return {"excess": cleaned, "excess_squared": np.zeros(len(samples))}


def _wind_columns(samples: DailyMeans) -> dict[str, Floats]:
    """Counted from the mean wind, so that a steady wind cannot take a share of O or L."""
    known = 1 - np.clip(np.nan_to_num(ratio(np.abs(samples.windless_delta_t), np.abs(samples.delta_t))), 0, 1)
    mean = (samples.hours @ samples.wind) / max(float(samples.hours @ known), 1e-9)
    return {
        "wind_excess": samples.wind_delta_t - mean * (samples.delta_t - samples.windless_delta_t),
        "wind_irradiance": samples.wind_irradiance - mean * known * samples.irradiance,
        # Unknown wind counts as the mean, since a coefficient would trade places with L's trend. The name is public.
        "windless_excess": np.zeros(len(samples)),
    }

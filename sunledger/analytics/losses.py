"""The loss account: a waterfall from irradiation to measured heat that sums exactly."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from sunledger.analytics.models.iso9806 import Conditions, absorbed, terms
from sunledger.analytics.numerics.arrays import Floats, first_known, floats
from sunledger.analytics.numerics.days import Days
from sunledger.catalog.collector import REFERENCE_WIND, IsoParameters
from sunledger.results.losses import Losses, Term

__all__ = ["LABELS", "Days", "Losses", "Term", "daily_losses", "waterfall"]

LABELS = {
    "optics": "Optics",
    "incidence_angle": "Incidence angle",
    "shading": "Shading",
    "thermal_loss": "Thermal loss",
    "wind": "Wind",
    "warm_up": "Warm-up and inertia",
    "pump_off": "Pump off or stagnating",
    "ageing_and_soiling": "Ageing and soiling",
    "unexplained": "Unexplained",
}
_JOULES_PER_KWH = 3.6e6


def daily_losses(
    p: IsoParameters,
    c: Conditions,
    days: Days,
    *,
    heat: ArrayLike,
    pump_on: ArrayLike,
    after_shade: ArrayLike,
    expected: ArrayLike = np.nan,
) -> dict[str, Floats]:
    """Each day's losses that the certificate explains, from 10-minute means.

    Light is charged to optics, incidence angle and shading in turn. What is absorbed with the pump at rest
    is lost to `pump_off`, but for the heat that warmed the collector before the day's first start.
    Optics and thermal loss are those in calm air, and `wind` is u (a3 ΔT + a6 G).

    Parameters
    ----------
    p
        The collector's ISO 9806:2017 coefficients, from `Collector.parameters`.
    c
        The conditions of each interval, with the irradiance in front of the rows.
    days
        The local days of the intervals: `Days(time, zone)`.
    heat
        Measured heat rate. [W/m²]
    pump_on
        The share of each interval in which the pump ran. [-]
    after_shade
        What the array absorbs behind the rows. [W/m²]
    expected
        The heat of a transient model. Where it is given, inertia is what leads from the steady state to it.
        [W/m²]

    Returns
    -------
    losses
        One value a day for the first seven of LABELS, and `running_absorbed`, which is no loss but what the
        terms of operation are taken from. [kWh/m²]

    References
    ----------
    ISO 9806:2017, for the terms.
    """
    heat, pump_on, after_shade, expected = floats(heat, pump_on, after_shade, expected)
    irradiance = np.add(c.beam, c.diffuse)
    paired = np.isfinite(heat + irradiance)
    running = np.nan_to_num(pump_on, nan=1.0)
    parts = terms(p, c)
    delta_t = np.subtract(c.mean_temperature, c.ambient)
    wind = (c.reduced_wind + REFERENCE_WIND) * (p.a3 * delta_t + p.a6 * irradiance)
    # η0b and a1 hold at 3 m/s, and `wind` counts from calm air, where the optics are better and the loss is less.
    calm_gain = REFERENCE_WIND * p.a6 * irradiance

    def energy(w_m2: ArrayLike) -> Floats:
        return days.energy(np.where(paired, np.nan_to_num(w_m2), np.nan))

    thermal = -running * (parts.thermal + parts.longwave + REFERENCE_WIND * p.a3 * delta_t)
    steady = running * (after_shade + calm_gain - wind) - np.nan_to_num(thermal)
    inertia = first_known(np.where(running > 0, np.subtract(steady, expected), 0), -running * parts.capacity)
    idle = (after_shade + calm_gain) * (1 - running)
    starts = np.cumsum(running > 0)
    before_start = starts == days.spread(np.r_[0, starts][days.firsts])
    last_idle = before_start & np.r_[~before_start[1:], False]
    stored = days.count(np.where(last_idle, np.nan_to_num(delta_t), 0)) * (p.a5 or 0) / _JOULES_PER_KWH
    warming = np.minimum(np.maximum(stored, 0), energy(idle * before_start))
    return {
        "optics": energy((1 - p.eta0_b) * irradiance - calm_gain),
        "incidence_angle": energy(p.eta0_b * irradiance - absorbed(p, c)),
        "shading": energy(absorbed(p, c) - after_shade),
        "thermal_loss": energy(thermal),
        "wind": energy(running * wind),
        "warm_up": warming + energy(inertia),
        "pump_off": energy(idle) - warming,
        "running_absorbed": energy(after_shade * running),
    }


def waterfall(
    irradiation: ArrayLike,
    heat: ArrayLike,
    losses: Mapping[str, ArrayLike],
    area: float,
    notes: Sequence[str] = (),
) -> Losses:
    """The account from irradiation to heat over some days. `unexplained` is what the losses leave.

    Parameters
    ----------
    irradiation, heat
        Each day's sums over the intervals that have both. [kWh/m²]
    losses
        Each day's terms by their names in LABELS, as from `daily_losses`. [kWh/m²]
    area
        The area that they refer to. [m²]
    notes
        Sentences to carry along.

    Returns
    -------
    account
        Its terms sum exactly to irradiation less heat.

    Examples
    --------
    >>> rest = waterfall([6, 4], [3, 2], {"optics": [1.5, 1], "thermal_loss": [1, 1]}, area=100).terms[-1]
    >>> rest.name, rest.kwh
    ('unexplained', 50.0)
    """
    sums = {
        name: float(np.nansum(np.asarray(losses.get(name, 0)))) for name in LABELS if name != "unexplained"
    }
    sun, delivered = (float(np.nansum(values)) for values in floats(irradiation, heat))
    sums["unexplained"] = sun - delivered - sum(sums.values())
    steps = tuple(Term(name, LABELS[name], value, value * area) for name, value in sums.items())
    return Losses(sun, delivered, int(np.isfinite(irradiation).sum()), steps, tuple(notes))

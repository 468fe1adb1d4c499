"""Measured and estimated power in each clock hour, and the rules an hour has to meet."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunledger.analytics.numerics.arrays import Floats, floats
from sunledger.catalog.collector import IsoParameters

MIN_COVERAGE = 0.9
MIN_GLOBAL, MIN_BEAM = 800.0, 600.0  # W/m²
MIN_AMBIENT = 5.0  # °C
MAX_WIND = 10.0  # m/s
MAX_TEMPERATURE_CHANGE = 5.0  # K/h
CONCENTRATING = 20.0
ALWAYS = 0.999  # of an hour

# In the order in which they apply: an hour counts under the first that removes it.
RULES = {
    "missing_data": f"A reading is missing from an interval, or from over {1 - MIN_COVERAGE:.0%} of the hour",
    "irradiance": f"Global below {MIN_GLOBAL:g} W/m² (formula 1), or beam below {MIN_BEAM:g} W/m² (2 and 3)",
    "excluded": "The logbook excludes the hour, the field is held back, or a finding discredits its data",
    "shading": "Shade on the array",
    "not_running": "The pump did not run all through the hour",
    "ambient_temperature": f"Air colder than {MIN_AMBIENT:g} °C",
    "wind": f"Wind above {MAX_WIND:g} m/s",
    "temperature_change": f"Mean fluid temperature changed by more than {MAX_TEMPERATURE_CHANGE:g} K/h",
}


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """Series that begin on a clock hour. All but `heat` may be one number.

    Attributes
    ----------
    step
        Time between samples, which must divide an hour. [s]
    heat
        Measured heat rate per gross area. [W/m²]
    poa_global
        Global irradiance in the plane, G. [W/m²]
    mean_temperature
        Mean fluid temperature Tm. [°C]
    slope
        Rate of change of the mean fluid temperature, dTm/dt. [K/s]
    ambient
        Air temperature Ta. [°C]
    poa_beam
        Beam irradiance in the plane, which formula 1 does not need. [W/m²]
    modifier
        Incidence angle modifier of the beam, Kb. [-]
    wind
        Wind speed. Leave it out if it is not measured. [m/s]
    running, shaded, excluded
        Whether the pump ran throughout, the array had shade, or the sample must not count.
    coverage
        The share of each sample with data. [-]
    """

    step: int
    heat: ArrayLike
    poa_global: ArrayLike
    mean_temperature: ArrayLike
    slope: ArrayLike
    ambient: ArrayLike
    poa_beam: ArrayLike = np.nan
    modifier: ArrayLike = 1.0
    wind: ArrayLike = 0.0
    running: ArrayLike = True
    shaded: ArrayLike = False
    excluded: ArrayLike = False
    coverage: ArrayLike = 1.0

    def hourly(self, values: ArrayLike, *, rolling: bool = False) -> Floats:
        """Means by clock hour, or over the hour from each sample on; NaN for an hour that lacks any sample."""
        if self.step <= 0 or 3600 % self.step:
            raise ValueError(f"a step of {self.step} s does not divide an hour.")
        series, per_hour = np.broadcast_to(values, np.shape(self.heat)).astype(float), 3600 // self.step
        if rolling:
            return (
                np.convolve(np.append(series, [np.nan] * (per_hour - 1)), np.ones(per_hour), "valid")
                / per_hour
            )
        padded = np.append(series, np.full(-len(series) % per_hour, np.nan))
        return padded.reshape(-1, per_hour) @ np.ones(per_hour) / per_hour


@dataclass(frozen=True)
class Hours:
    """One value for each hour.

    Attributes
    ----------
    measured, estimated
        Mean power per gross area, before the safety factor. [W/m²]
    removed_by
        An index of RULES, or −1 for an hour that counts.
    """

    measured: Floats
    estimated: Floats
    removed_by: NDArray[np.integer]

    @property
    def used(self) -> NDArray[np.bool_]:
        return self.removed_by < 0


def estimated_power(
    formula: int,
    p: IsoParameters,
    *,
    poa_global: ArrayLike,
    poa_beam: ArrayLike,
    modifier: ArrayLike,
    difference: ArrayLike,
    slope: ArrayLike,
) -> Floats:
    """The power that a collector's certificate promises, from hourly means.

    1: η0b (0.85 Kb + 0.15 Kd) G − a1 ΔT − a2 ΔT² − a5 dTm/dt
    2: η0b (Kb Gb + Kd Gd) − a1 ΔT − a2 ΔT² − a5 dTm/dt
    3: η0b Kb Gb − a1 ΔT − a5 dTm/dt − a8 ΔT⁴, for a concentration of 20 or more

    Parameters
    ----------
    formula
        1, 2 or 3.
    p
        The collector's ISO 9806:2017 coefficients, from `Collector.parameters`.
    poa_global
        Global irradiance in the plane, G. [W/m²]
    poa_beam
        Beam irradiance in the plane, Gb. [W/m²]
    modifier
        Incidence angle modifier of the beam, Kb. [-]
    difference
        ΔT = Tm − Ta. [K]
    slope
        Rate of change of the mean fluid temperature, dTm/dt. [K/s]

    Returns
    -------
    power
        Before the safety factor. [W/m²]

    References
    ----------
    ISO 24194:2022.

    Examples
    --------
    >>> p = IsoParameters(eta0_b=0.8, a1=4.0)
    >>> estimated_power(2, p, poa_global=[900], poa_beam=750, modifier=1, difference=50, slope=0)
    array([520.])
    """
    total, beam, kb, delta_t, rate = floats(poa_global, poa_beam, modifier, difference, slope)
    loss = p.a1 * delta_t + (p.a5 or 0.0) * rate
    if formula == 1:
        return p.eta0_b * (0.85 * kb + 0.15 * p.kd) * total - loss - p.a2 * delta_t**2
    if formula == 2:
        return p.eta0_b * (kb * beam + p.kd * (total - beam)) - loss - p.a2 * delta_t**2
    if formula == 3:
        return p.eta0_b * kb * beam - loss - p.a8 * delta_t**4
    raise ValueError(f"ISO 24194 has formulae 1, 2 and 3, not {formula}.")


def check_hours(formula: int, p: IsoParameters, s: Measurements, *, rolling: bool = False) -> Hours:
    """Apply a formula of `estimated_power`, and RULES, to every clock hour.

    Parameters
    ----------
    formula
        1, 2 or 3.
    p
        The collector's ISO 9806:2017 coefficients per gross area.
    s
        The measurements.
    rolling
        Check the hour from each sample on instead. These overlap, so a verdict must not count them all.

    Returns
    -------
    hours
        Measured and estimated power, and the rule that removed each hour.

    References
    ----------
    ISO 24194:2022.

    Examples
    --------
    >>> p = IsoParameters(eta0_b=0.8, a1=4.0)
    >>> s = Measurements(
    ...     step=3600, heat=[500, 300], poa_global=[900, 600], mean_temperature=70, slope=0, ambient=20
    ... )
    >>> check_hours(1, p, s).used
    array([ True, False])
    """
    hourly = partial(s.hourly, rolling=rolling)
    measured, total, beam = hourly(s.heat), hourly(s.poa_global), hourly(s.poa_beam)
    ambient, slope, wind = hourly(s.ambient), hourly(s.slope), hourly(s.wind)
    kb, delta_t = hourly(s.modifier), hourly(s.mean_temperature) - ambient
    estimated = estimated_power(
        formula, p, poa_global=total, poa_beam=beam, modifier=kb, difference=delta_t, slope=slope
    )
    broken = {
        "missing_data": np.isnan(measured + estimated + wind) | ~(hourly(s.coverage) >= MIN_COVERAGE - 1e-9),
        "irradiance": total < MIN_GLOBAL if formula == 1 else beam < MIN_BEAM,
        "excluded": hourly(s.excluded) > 0,
        "shading": hourly(s.shaded) > 0,
        "not_running": ~(hourly(s.running) > ALWAYS),
        "ambient_temperature": ambient < MIN_AMBIENT,
        "wind": wind > MAX_WIND,
        "temperature_change": np.abs(slope) * 3600 > MAX_TEMPERATURE_CHANGE,
    }
    return Hours(measured, estimated, np.select([broken[rule] for rule in RULES], range(len(RULES)), -1))

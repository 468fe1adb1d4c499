"""Simulated field data with known parameters and serially correlated errors."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from scipy.signal import lfilter

from sunledger.analytics import fits, models
from sunledger.catalog.collector import IsoParameters

TRUTH = IsoParameters(eta0_b=0.78, kd=0.88, a1=2.9, a2=0.015, a3=0.25, a5=8000.0)
B0, FLUID_SHARE = 0.2, 0.5
PLANTED = asdict(TRUTH) | {"b0": B0, "fluid_share": FLUID_SHARE, "eta0_hem": TRUTH.eta0_hem}
PER_DAY = 144


def wander(rng, size, memory):
    """Noise of unit variance whose neighbours correlate by `memory`."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=size))


@dataclass
class Field:
    conditions: models.Conditions
    angles: fits.Angles
    running: np.ndarray
    noise: np.ndarray

    def quasi_dynamic_heat(self, p=TRUTH):
        """ISO 9806:2017 written out, apart from the product's own function."""
        c = self.conditions
        dt, u = c.mean_temperature - c.ambient, c.wind - 3
        heat = p.eta0_b * (c.modifier * c.beam + p.kd * c.diffuse) - p.a1 * dt - p.a2 * dt**2 - p.a3 * u * dt
        heat += p.a4 * c.longwave - p.a5 * c.slope - p.a6 * u * (c.beam + c.diffuse)
        return np.where(self.running, heat + self.noise, np.nan)

    def fit_quasi_dynamic(self, p=TRUTH, start=None):
        return fits.fit_quasi_dynamic(self.quasi_dynamic_heat(p), self.conditions, self.angles, start)

    def fit_dynamic(self):
        inlet, rate = self.conditions.mean_temperature, np.where(self.running, 25.0, 0.0)
        run = models.dynamic(TRUTH, self.conditions, inlet, rate, 600, inertia=models.Inertia(FLUID_SHARE))
        heat = np.where(self.running, run.heat + self.noise, np.nan)
        return fits.fit_dynamic(heat, self.conditions, self.angles, inlet, rate, 600)

    def fit_steady_state(self):
        c = self.conditions
        sun, dt = c.beam + c.diffuse, c.mean_temperature - c.ambient
        heat = TRUTH.eta0_hem * sun - TRUTH.a1 * dt - TRUTH.a2 * dt**2 + self.noise
        return fits.fit_steady_state(heat[sun > 700], sun[sun > 700], dt[sun > 700])

    def with_conditions(self, **changes):
        return replace(self, conditions=replace(self.conditions, **changes))


def field(seed, days=120, noise=10.0):
    """Errors of `noise` W/m² that last about three hours, and half as much again that lasts for days."""
    rng, size = np.random.default_rng(seed), days * PER_DAY
    cosine = np.maximum(-np.cos(2 * np.pi * (np.arange(size) + 0.5) / PER_DAY), 1e-9)
    clear = np.clip(0.7 + 0.4 * wander(rng, size, 0.9), 0, 1)
    temperature = 60 + 18 * wander(rng, size, 0.995)
    conditions = models.Conditions(
        beam=850 * cosine * clear,
        diffuse=(380 - 260 * clear) * np.sqrt(cosine),
        ambient=15 + 6 * wander(rng, size, 0.998),
        mean_temperature=temperature,
        modifier=np.maximum(1 - B0 * (1 / cosine - 1), 0),
        slope=np.gradient(temperature, 600),
        wind=np.abs(3 + 1.8 * wander(rng, size, 0.97)),
    )
    errors = noise * (wander(rng, size, 0.95) + 0.5 * wander(rng, days, 0.5).repeat(PER_DAY))
    return Field(conditions, fits.Angles(np.degrees(np.arccos(cosine))), cosine > 0.3, errors)


def daily_line(seed, days=200):
    """Planted: η = 0.66 − 3.9 T*."""
    rng = np.random.default_rng(seed)
    reduced = np.abs(0.06 + 0.03 * wander(rng, days, 0.6))
    return fits.fit_daily_line(0.66 - 3.9 * reduced + 0.02 * wander(rng, days, 0.6), reduced)


def covered(fit, truth=PLANTED):
    """For each parameter with an interval, whether it holds the truth."""
    return {name: e.ci95[0] <= truth[name] <= e.ci95[1] for name, e in fit.estimates.items() if e.ci95}

"""A cloudless sky, and the days that had one. Directions are unit vectors: rows of east, north and up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sunledger.analytics.numerics.arrays import Floats, ratio

# Meinel's 0.7 of the beam for each air mass, as an optical depth, and its power of the air mass.
USUAL_DEPTH, _AIR_MASS_POWER = 0.357, 0.678
# The share of what the beam loses that reaches the ground as diffuse light.
_SCATTERED_DOWN = 0.3
_ALBEDO = 0.2
_LOWEST_SINE = 0.05
UP = np.array([[0.0], [0.0], [1.0]])


def usual_beam(dni_extra: Floats, air_mass: Floats) -> Floats:
    """DNI = E₀ 0.7^(m^0.678) under a usual clear sky (Meinel & Meinel 1976)."""
    return dni_extra * 0.7 ** (air_mass**_AIR_MASS_POWER)


def direction(zenith: ArrayLike, azimuth: ArrayLike) -> Floats:
    """Of the sun, or with a tilt for `zenith` of a plane's normal. Angles are in degrees."""
    z, a = np.radians(np.atleast_1d(zenith)), np.radians(np.atleast_1d(azimuth))
    return np.array(np.broadcast_arrays(np.sin(z) * np.sin(a), np.sin(z) * np.cos(a), np.cos(z)))


def angles(vector: Floats) -> tuple[Floats, Floats]:
    """The zenith angle and the azimuth of a direction, in degrees."""
    east, north, up = vector
    return np.degrees(np.arctan2(np.hypot(east, north), up)), np.degrees(np.arctan2(east, north)) % 360


def turned(vector: Floats, axis: Floats, degrees: ArrayLike) -> Floats:
    """A direction turned right-handed about an axis (Rodrigues' formula)."""
    angle, (x, y, z) = np.radians(degrees), axis.ravel()
    across = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    sideways = across @ vector
    return np.asarray(vector + sideways * np.sin(angle) + across @ sideways * (1 - np.cos(angle)))


@dataclass(frozen=True)
class ClearSky:
    """The `sun`'s direction, and the extraterrestrial and the direct normal irradiance in W/m²."""

    sun: Floats
    dni_extra: Floats
    dni: Floats

    @classmethod
    def of(cls, sun: Floats, dni_extra: Floats, depth: float = USUAL_DEPTH) -> "ClearSky":
        """DNI = E₀ exp(−depth · m^0.678) at air mass m (Meinel & Meinel 1976)."""
        air_mass = 1 / (np.maximum(sun[2], 0) + _LOWEST_SINE / 2)
        return cls(sun, dni_extra, dni_extra * np.exp(-depth * air_mass**_AIR_MASS_POWER) * (sun[2] > 0))

    def parts(self, normal: Floats) -> tuple[Floats, Floats, Floats]:
        """Beam, sky-diffuse (Hay & Davies 1980) and ground-reflected irradiance in a plane."""
        up, cosine = np.maximum(self.sun[2], 0), np.maximum((self.sun * normal).sum(axis=0), 0)
        dhi, circumsolar = _SCATTERED_DOWN * (self.dni_extra - self.dni) * up, self.dni / self.dni_extra
        dome = (1 + normal[2]) / 2
        sky = dhi * (circumsolar * cosine / np.maximum(up, _LOWEST_SINE) + (1 - circumsolar) * dome)
        return self.dni * cosine, sky, _ALBEDO * (self.dni * up + dhi) * (1 - dome)

    def total(self, normal: Floats) -> Floats:
        beam, sky, ground = self.parts(normal)
        return beam + sky + ground


def roughness(light: Floats) -> Floats:
    """For each value of a regular series, how far it lies off the line between its neighbours, as a share."""
    bend = np.r_[np.nan, np.abs(np.diff(light, 2)) / 2, np.nan][: len(light)]
    return ratio(bend, light)

"""Two means a day, one in strong and one in weak sun, of each term of the collector equation.

The equation is linear in these terms, so it holds for the means too. Averaging over hours cancels most of
what a transient or a noisy sensor does to a single interval.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL
from sunledger.analytics.renaming import formerly

WEAK_SUN_W_M2 = 250.0
STRONG_SUN_W_M2 = 650.0
MAX_INCIDENCE = 65.0
MIN_INTERVALS = 3
# With more of the array in shade, a day's heat turns on the split into beam and diffuse, and scatters too much.
LIGHT_SHADE = 0.15
SHADED = -1
SECTORS = ("north", "east", "south", "west")
_DELTA_T = ("delta_t", "delta_t_squared", "wind_delta_t", "windless_delta_t")
# Stored tables and the columns of a fit keep the former names.
FORMER = {name.replace("delta_t", "excess"): name for name in _DELTA_T}
_STORED = {name: former for former, name in FORMER.items()}


@formerly(FORMER)
@dataclass(frozen=True)
class DailyMeans:
    """The terms of the collector equation, as a mean in strong and one in weak sun for each day.

    Wind terms count 0 where the wind is unknown. `excess` is the former name of `delta_t`, in every field.

    Attributes
    ----------
    day
        Local date, in days since 1970.
    strong
        1 for the mean in strong sun, 0 for that in weak sun, and −1 for the one mean of a day in light shade.
    hours
        The time that the mean covers. [h]
    heat, irradiance, absorbed, diffuse
        As given to `condense`. [W/m²]
    oblique
        Beam × (1/cos θ − 1). [W/m²]
    lag
        The previous interval's irradiance less this one's. [W/m²]
    delta_t, delta_t_squared
        ΔT = Tm − Ta, and its square. [K, K²]
    slope
        Rate of change of the mean fluid temperature, dTm/dt. [K/s]
    wind, wind_squared
        Wind speed u, and its square. [m/s, m²/s²]
    wind_delta_t, wind_irradiance
        u ΔT and u G. [K m/s, W/(m s)]
    wind_lag
        The previous interval's wind less this one's, times ΔT. [K m/s]
    windless_delta_t
        ΔT of the intervals with unknown wind. [K]
    north, east, south, west
        u ΔT, split by where the wind came from. [K m/s]
    """

    day: Floats
    strong: Floats
    hours: Floats
    heat: Floats
    irradiance: Floats
    absorbed: Floats
    diffuse: Floats
    oblique: Floats
    lag: Floats
    delta_t: Floats
    delta_t_squared: Floats
    slope: Floats
    wind: Floats
    wind_squared: Floats
    wind_delta_t: Floats
    wind_irradiance: Floats
    wind_lag: Floats
    windless_delta_t: Floats
    north: Floats
    east: Floats
    south: Floats
    west: Floats

    def __len__(self) -> int:
        return len(self.day)

    @property
    def shaded(self) -> NDArray[np.bool_]:
        return self.strong < 0

    def where(self, keep: NDArray[np.bool_]) -> Self:
        return type(self)(**{name: values[keep] for name, values in vars(self).items()})

    def columns(self) -> dict[str, Floats]:
        """The fields by their stored names, for `from_tables`; those that are all 0 left out."""
        return {_STORED.get(name, name): x for name, x in vars(self).items() if x.any() or name == "day"}

    def table(self) -> dict[str, tuple[float, ...]]:
        """The `columns` as plain numbers, rounded far below any sensor's error."""
        return {
            name: tuple(x.round(7 if name == "slope" else 2).tolist()) for name, x in self.columns().items()
        }

    @classmethod
    def from_tables(cls, tables: Iterable[Mapping[str, Sequence[float] | Floats]]) -> Self:
        filled = [table for table in tables if table]

        def column(name: str) -> Floats:
            pieces = (table[name] if name in table else np.zeros(len(table["day"])) for table in filled)
            return np.concatenate([[], *pieces])

        return cls(**{field.name: column(_STORED.get(field.name, field.name)) for field in fields(cls)})


def condense(
    dates: ArrayLike,
    heat: ArrayLike,
    irradiance: ArrayLike,
    mean_temperature: ArrayLike,
    ambient: ArrayLike,
    *,
    running: ArrayLike = True,
    usable: ArrayLike = True,
    absorbed: ArrayLike | None = None,
    diffuse: ArrayLike = 0.0,
    aoi: ArrayLike = 0.0,
    wind_speed: ArrayLike = np.nan,
    wind_direction: ArrayLike = np.nan,
    shade: ArrayLike = 0.0,
) -> DailyMeans:
    """Two means a day from a regular series of 10-minute means.

    An interval counts if it is `usable`, has at least 250 W/m² at under 65° of incidence, and the pump is
    `running` all through it and both its neighbours.

    Parameters
    ----------
    dates
        Each interval's local date or time.
    heat
        Measured heat rate. [W/m²]
    irradiance
        Global irradiance in the plane. [W/m²]
    mean_temperature
        Mean fluid temperature Tm. [°C]
    ambient
        Air temperature Ta. [°C]
    running
        The share of each interval in which the pump ran. [-]
    usable
        False for an interval that must not count.
    absorbed
        The certificate's optical gain. Without it the irradiance stands in. [W/m²]
    diffuse
        Diffuse irradiance in the plane, Gd. [W/m²]
    aoi
        Angle of incidence. [°]
    wind_speed
        Wind speed u. [m/s]
    wind_direction
        Where the wind comes from, clockwise from north. [°]
    shade
        The share of the array that its rows shade, for which `absorbed` allows. A day with no unshaded mean
        gets one of the intervals with at most 0.15, whose irradiance is that of the array as a whole. [-]

    Returns
    -------
    samples
        The means, in time order.
    """
    day = np.asarray(dates, dtype="datetime64[D]").astype(np.int64)

    def series(values: ArrayLike) -> Floats:
        return np.broadcast_to(np.asarray(values, dtype=float), day.shape)

    sun, fluid, on = series(irradiance), series(mean_temperature), series(running) >= 1
    good = on & (series(usable) > 0) & (sun >= WEAK_SUN_W_M2) & (series(aoi) < MAX_INCIDENCE)
    good &= series(shade) <= LIGHT_SHADE
    at = 1 + np.flatnonzero(on[:-2] & good[1:-1] & on[2:])
    delta_t = fluid[at] - series(ambient)[at]
    scattered, hidden = series(diffuse)[at], series(shade)[at]
    lit = sun[at] - hidden * (sun[at] - scattered)
    windless = np.isnan(series(wind_speed)[at])
    wind = np.nan_to_num(series(wind_speed)[at])
    sector = np.floor((series(wind_direction)[at] + 45) / 90)
    sector -= 4 * np.floor(sector / 4)  # NumPy's remainder is very slow on NaN
    terms = {
        "heat": series(heat)[at],
        "irradiance": lit,
        "absorbed": lit if absorbed is None else series(absorbed)[at],
        "diffuse": scattered,
        "oblique": (lit - scattered) * (1 / np.cos(np.radians(series(aoi)[at])) - 1),
        "lag": sun[at - 1] - sun[at],
        "delta_t": delta_t,
        "delta_t_squared": delta_t**2,
        "slope": (fluid[at + 1] - fluid[at - 1]) / 1200,
        "wind": wind,
        "wind_squared": wind**2,
        "wind_delta_t": wind * delta_t,
        "wind_irradiance": wind * lit,
        "wind_lag": np.nan_to_num(series(wind_speed)[at - 1] - series(wind_speed)[at]) * delta_t,
        "windless_delta_t": windless * delta_t,
    } | {name: wind * delta_t * (sector == position) for position, name in enumerate(SECTORS)}

    whole = np.isfinite(sum(terms.values()))
    kind = np.where(hidden > 0, SHADED, lit >= STRONG_SUN_W_M2) - SHADED
    keys, group, counts = np.unique((3 * day[at] + kind)[whole], return_inverse=True, return_counts=True)
    means = {name: np.bincount(group, values[whole]) / counts for name, values in terms.items()}
    labels = np.array([keys // 3, keys % 3 + SHADED, counts * HOURS_PER_INTERVAL], dtype=float)
    samples = DailyMeans(*labels, **means).where(counts >= MIN_INTERVALS)
    return samples.where(~(samples.shaded & np.isin(samples.day, samples.day[~samples.shaded])))

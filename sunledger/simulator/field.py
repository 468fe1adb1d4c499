"""The collector field: four lumps in series under a differential controller, and their surfaces."""

import numpy as np
from numba import njit

from sunledger.simulator.chance import Floats
from sunledger.simulator.weather import Weather

LUMPS = 4
START_ABOVE_SUPPLY = 6.0
STOP_ABOVE_SUPPLY = 1.0
PUMP_BLOCKED, PUMP_CONTROLLED, PUMP_FORCED = -1, 0, 1
_SIGMA = 5.670e-8


@njit(cache=True, nogil=True)
def run_field(
    gain: Floats,
    linear_loss: Floats,
    square_loss: Floats,
    ambient: Floats,
    supply: Floats,
    capacity_rate: Floats,
    mode: Floats,
    capacity: float,
    seconds: float,
) -> Floats:
    """Rows of pump share, inlet and outlet temperature, and heat in W/m²: means over each step of `seconds`.

    Each lump obeys C dT/dt = gain − (linear + square ΔT) ΔT − LUMPS ṁcp (T − T_upstream), per m², and is
    advanced by implicit Euler about once a minute. At rest the inlet sensor follows the first lump.
    """
    substeps = int(np.ceil(seconds / 75))
    inertia = capacity * substeps / seconds
    lumps = np.full(LUMPS, ambient[0])
    means = np.zeros((4, len(gain)))
    running = False
    for i in range(len(gain)):
        for _ in range(substeps):
            margin = STOP_ABOVE_SUPPLY if running else START_ABOVE_SUPPLY
            running = mode[i] == PUMP_FORCED or (
                mode[i] == PUMP_CONTROLLED and lumps[-1] > supply[i] + margin
            )
            flow = LUMPS * capacity_rate[i] if running else 0.0
            # A flowing lump loses heat at the mean of its two ends.
            own = 0.5 if running else 1.0
            upstream = supply[i]
            for k in range(LUMPS):
                other = (1 - own) * upstream - ambient[i]
                loss = linear_loss[i] + square_loss[i] * abs(own * lumps[k] + other)
                lumps[k] = (inertia * lumps[k] + gain[i] + flow * upstream - loss * other) / (
                    inertia + flow + loss * own
                )
                upstream = lumps[k]
            means[0, i] += running
            means[1, i] += supply[i] if running else lumps[0]
            means[2, i] += lumps[-1]
            means[3, i] += flow / LUMPS * (lumps[-1] - supply[i])
    return means / substeps


def surface_temperatures(absorber: Floats, weather: Weather) -> tuple[Floats, Floats]:
    """Glass and box temperatures in °C of the collector of Rodríguez-Hidalgo et al. (2011).

    They balance the heat that arrives from the absorber against wind, by that paper's equations 4 to 7, and
    radiation. They do not feed back into the field's heat, whose wind loss is the scenario's a3.
    """
    across = np.abs(np.cos(np.radians(weather.wind_direction))) ** 2

    def convection(normal: tuple[float, float], parallel: tuple[float, float]) -> Floats:
        each = [
            c * (weather.wind_speed * length / 1.55e-5) ** m * 0.71 ** (1 / 3) * 0.026 / length
            for (c, m), length in ((normal, 1.139), (parallel, 2.39))
        ]
        return np.maximum(across * each[0] + (1 - across) * each[1], 2.0)

    air = weather.ambient + 273.15
    plate = absorber + 273.15
    sky = 0.0552 * air**1.5  # Swinbank (1963)
    wind = convection((1.109, 0.526), (17.258, 0.325))
    glass = air
    for _ in range(3):
        gap = 1.35 * np.abs(plate - glass) ** 0.22
        gap += _SIGMA * (plate**2 + glass**2) * (plate + glass) / (1 / 0.1 + 1 / 0.88 - 1)
        radiation = 0.88 * _SIGMA * (glass**2 + sky**2) * (glass + sky)
        glass = (gap * plate + wind * air + radiation * sky) / (gap + wind + radiation)
    insulation = 0.04 / 0.05
    behind = convection((2.085, 0.484), (71.21, 0.194))
    return glass - 273.15, (insulation * absorber + behind * weather.ambient) / (insulation + behind)

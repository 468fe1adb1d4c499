"""Each day's potential heat where no interval has both heat and temperatures, with its range over the temperature."""

from dataclasses import replace

import numpy as np

from sunledger.analytics.models.iso9806 import Conditions, absorbed
from sunledger.analytics.numerics.arrays import Floats, Mask, first_known, ratio
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.analytics.potential import potential_heat
from sunledger.analytics.sky.limits import NIGHT_ZENITH
from sunledger.catalog.meter import runs_separately
from sunledger.catalog.plant import Array, Plant
from sunledger.monitoring import groups, separate
from sunledger.monitoring.account.potential import STAND_IN, pipes
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.needs import UNGLAZED_A1, Lacks, certificate
from sunledger.monitoring.record import DailySums
from sunledger.monitoring.satellite.weather import as_if_measured
from sunledger.results.unavailable import Need, Needs

# How far the fluid may be from a temperature that is stated or is a day's mean, and from one that is assumed.
# The second spans 35 to 85 °C: from preheating to district heating.
KNOWN_WITHIN_K, ASSUMED_WITHIN_K = 10.0, 25.0


def may_apply(plant: Plant, array: Array) -> bool:
    """Whether its heat may come as sums over days, or comes without temperatures."""
    lacks = Lacks(plant, array)
    return not lacks.heat and bool(array.energy_sensors or lacks.temperatures)


def needs(plant: Plant, array: Array) -> Needs:
    """No temperature can be assumed for a pool's absorbers, or for collectors that concentrate."""
    lacks, collector = Lacks(as_if_measured(plant) if plant.satellites else plant, array), array.collector
    unusual = collector and (collector.kind == "concentrating" or collector.a1 > UNGLAZED_A1)
    unstated = unusual and array.operating_temperature is None
    key = (Need("key", ("operating_temperature",)),) if unstated else ()
    return lacks.light + lacks.sensors("ambient_temperature") + lacks.certificate + key


def daily_sums(block: Block, each: ArrayBlock) -> dict[str, DailySums]:
    """In kWh/m², of the time that is `known`: a share of the day's sun. Empty if the intervals judge every day."""
    data, days, array, height = each.data, block.days, each.array, block.sun.cos_zenith
    wanted = np.isnan(data["heat"]) | bool(Lacks(block.plant, array).temperatures)
    if not (p := certificate(array)) or not (days.count(height * wanted) > days.count(height) / 2).any():
        return {}
    weather, estimated = _weather(each)
    gain = absorbed(p, weather)
    logged = days.spread(days.mean(data["mean_temperature"], np.nan_to_num(data["pump_on"] * gain).clip(0)))
    stated = first_known(logged, array.operating_temperature or np.nan)
    middle, margin = (
        first_known(stated, STAND_IN),
        np.where(np.isnan(stated), ASSUMED_WITHIN_K, KNOWN_WITHIN_K),
    )

    def at(temperature: Floats) -> Floats:
        c = replace(weather, mean_temperature=temperature)
        if runs_separately(array):
            parts = groups.members(each, block.arrays)
            c = replace(
                c, diffuse=separate.diffuse_as_run(each, parts, temperature, lambda part: _weather(part)[0])
            )
        return potential_heat(p, c, INTERVAL_SECONDS, **pipes(array))

    potential, if_hot, if_cool = (at(middle + side * margin) for side in (0, 1, -1))
    known = wanted & np.isfinite(potential) & data.trusted & ~(data["shed"] > 0)
    sun = first_known(data["poa_global"], data["satellite_poa_global"])
    rates = {
        "potential": potential,
        "if_hot": if_hot,
        "if_cool": if_cool,
        "absorbed": gain * (potential > 0),
        "sun": sun,
        "satellite_sun": sun * estimated,
        "satellite_horizontal": data["satellite_horizontal"] * estimated,
        "assumed": potential * np.isnan(stated),
    }
    sums = {name: days.energy(np.where(known, np.nan_to_num(x), 0)) for name, x in rates.items()}
    sums["known"] = ratio(days.count(height * known), days.count(height))
    sums["noon_elevation"] = 90 - np.minimum.reduceat(data["solar_zenith"], days.firsts)
    return {name: DailySums.of(days, values) for name, values in sums.items()}


def _weather(each: ArrayBlock) -> tuple[Conditions, Mask]:
    """The plant's own, and else the satellite's. With the intervals whose light is the satellite's."""
    data = each.data
    night = np.where(data["solar_zenith"] > NIGHT_ZENITH, 0.0, np.nan)
    estimated = np.isnan(data["array_beam"] + data["array_diffuse"])

    def light(name: str, otherwise: Floats | float) -> Floats:
        return first_known(np.where(estimated, data[f"by_satellite_{name}"], data[name]), otherwise)

    def air(name: str) -> Floats:
        return first_known(data[name], data[f"by_satellite_{name}"])

    weather = Conditions(
        beam=light("array_beam", night),
        diffuse=light("array_diffuse", night),
        modifier=light("beam_modifier", 0.0),
        ambient=air("ambient_temperature"),
        wind=air("wind_speed"),
        longwave=air("net_longwave"),
    )
    return weather, estimated

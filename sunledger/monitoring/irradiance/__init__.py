"""The sky over a plant, and the light that reaches each array."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.variables.modelled import SKY_ROUTES
from sunledger.monitoring import groups
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block
from sunledger.monitoring.irradiance.choice import (
    TOO_DARK,
    SkyFit,
    choose,
    separation_needs,
    transposition_needs,
)
from sunledger.monitoring.irradiance.light import add_light, site_sky
from sunledger.monitoring.needs import Lacks, dni_alone
from sunledger.monitoring.record import DailySums, Record
from sunledger.results.sky import ArrayLight, ArraySky, PlantSky
from sunledger.results.unavailable import NO_DATA, Needs

# Array -> route -> the irradiation that took it.
Routes = dict[str, dict[str, DailySums]]


@dataclass(frozen=True)
class LightSplit:
    """How each stored day's beam was known: 0 if measured, 1 from the horizontal, 2 from the plane alone."""

    rung: Floats


class Irradiance(Analysis[SkyFit, Routes]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        return {
            "irradiance in the plane": Lacks(plant, array).light,
            "ranking of transposition models": transposition_needs(plant, array),
        }

    def missing_at_site(self, plant: Plant) -> Mapping[str, Needs]:
        return {"ranking of separation models": separation_needs(plant)}

    def fit(self, block: Block, earlier: SkyFit | None) -> SkyFit:
        return choose(block, earlier or SkyFit())

    def is_final(self, fit: SkyFit) -> bool:
        return TOO_DARK not in (fit.choice.separation_ranking, *fit.transposition.values())

    def intervals(self, block: Block, fit: SkyFit) -> None:
        site = site_sky(block)
        if fit.wind is not None:
            block.site["usual_wind"] = np.full(len(block.time), fit.wind)
        if block.plant.weather.keys() & {"ambient_temperature", "longwave"}:
            block.site["sky_temperature"] = site.sky_temperature
        for each in block.arrays.values():
            if Lacks(block.plant, each.array).light:
                continue
            if parts := groups.members(each, block.arrays):
                groups.add_light(each, parts)
            else:
                add_light(
                    each.data, site, each.array, fit.choice, beam_only=dni_alone(block.plant, each.array)
                )

    def reduce(self, block: Block, fit: SkyFit) -> Routes:
        days, routes = block.days, {}
        for key, each in block.arrays.items():
            data, sun = each.data, each.data["poa_global"]
            each.daily["beam_irradiation_kwh_m2"] = days.energy(data["poa_beam"])
            each.daily["modelled_irradiation_kwh_m2"] = days.energy(sun * data["poa_modelled"])
            routes[key] = {
                route: DailySums.of(days, days.energy(sun * (data["sky_route"] == code)))
                for code, route in enumerate(SKY_ROUTES[1:], 1)
            }
        return routes

    def summarise(self, record: Record, partials: Sequence[Routes], fit: SkyFit) -> None:
        record.results.add(PlantSky(fit.choice))
        for key, each in record.arrays.items():
            daily = {r: record.on_all_days(block[key][r] for block in partials) for r in SKY_ROUTES[1:]}
            rungs = daily["global_horizontal"] + 2 * daily["tilted_pyranometer"]
            each.shared.add(LightSplit(np.nan_to_num(ratio(rungs, np.sum([*daily.values()], axis=0)))))
            sums = {route: float(days[record.inside].sum()) for route, days in daily.items()}
            whole = sum(sums.values())
            modelled = record.covered(each.daily).total("modelled_irradiation_kwh_m2") or 0.0
            shares = {route: total / whole for route, total in sums.items() if total}
            ranking = fit.transposition.get(key, NO_DATA)
            each.results.add(
                ArrayLight(ArraySky(shares, min(modelled / whole, 1.0) if whole else None, ranking))
            )

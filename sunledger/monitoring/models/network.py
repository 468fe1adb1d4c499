"""The resistance-capacitance network on an array's intervals."""

import numpy as np

from sunledger.analytics import models, wind
from sunledger.analytics.models.equivalent import equivalent_construction
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.collector import Collector
from sunledger.catalog.construction import Construction
from sunledger.catalog.plant import Array
from sunledger.monitoring.block import ArrayBlock, Columns
from sunledger.monitoring.inputs import Fine, wind_speed
from sunledger.monitoring.models.stretches import Stretches
from sunledger.monitoring.needs import aperture_share, certificate
from sunledger.results.wind import Correlation, Nusselt

# No flow of air gives an exponent of Re outside these.
LEAST_EXPONENT, MOST_EXPONENT = 0.1, 1.0
_EQUIVALENT_STEP = 300.0  # s


def stated_construction(array: Array) -> Construction | None:
    return array.collector.construction if array.collector else None


def tau_alpha(collector: Collector, build: Construction, share: float | None) -> float:
    """(τα) of the network model: as the construction gives it, or else the certificate's η0b over F′."""
    peak = collector.parameters("aperture", share).eta0_b
    return build.tau_alpha or min(peak / build.efficiency_factor, 1.0)


def described(array: Array, site: tuple[Correlation, ...]) -> tuple[dict[str, float], tuple[str, ...]]:
    """The network's parameters, and a sentence on those that the plant file does not state."""
    p, build = certificate(array), stated_construction(array)
    if p is None or array.collector is None:
        return {}, ()
    if build is None:
        like = equivalent_construction(p)
        return _numbers(like.build), (
            "The network runs on an equivalent construction: a usual flat plate, adjusted until it meets the "
            f"certificate's curve to {like.misfit:.0f} W/m². Its parts are not those of the real collector.",
        )
    numbers = _numbers(build) | {"tau_alpha": tau_alpha(array.collector, build, aperture_share(array))}
    for law in site:
        numbers |= {f"{law.surface}_{law.flow}_c": law.c, f"{law.surface}_{law.flow}_m": law.m}
    cases = ", ".join(f"{law.surface} in {law.flow} wind" for law in site)
    note = (
        f"The network takes this site's own wind correlations, from the baseline's even days, for: {cases}."
    )
    return numbers, (note,) if site else ()


def surface_bins(data: Columns, days: Days, array: Array, rows: Mask) -> tuple[wind.SurfaceBin, ...]:
    """Of the steady intervals among `rows`, for a fixed array with a construction."""
    build = stated_construction(array)
    if build is None or array.tracker:
        return ()
    return wind.bin_surfaces(
        build,
        days.spread(days.dates),
        tilt=array.tilt or 0.0,
        wind_speed=np.where(rows & (data["settled"] == 1), data["wind_speed"], np.nan),
        wind_angle=_wind_angle(data, array),
        ambient=data["ambient_temperature"],
        sky_temperature=data["sky_temperature"],
        absorber=data["absorber_temperature"],
        glass=data["glass_temperature"],
        box=data["box_temperature"],
    )


def site_correlations(data: Columns, days: Days, array: Array, rows: Mask) -> tuple[Correlation, ...]:
    found = wind.fit_nusselt(surface_bins(data, days, array, rows))
    fitted = found.correlations if isinstance(found, Nusselt) else ()
    return tuple(law for law in fitted if LEAST_EXPONENT <= law.m <= MOST_EXPONENT)


def add_network(each: ArrayBlock, site: tuple[Correlation, ...]) -> None:
    data, array = each.data, each.array
    collector, share, build = array.collector, aperture_share(array), stated_construction(array)
    if collector is None or build is None or share is None:
        _add_equivalent(each)
        return
    fine = Fine(each)
    peak, tilt, ground = tau_alpha(collector, build, share), _tilt(data, array), data["array_ground"]
    beam, diffuse = data["beam_modifier"] * data["array_beam"], data["array_diffuse"]
    if build.b0_diffuse is None:
        sun = peak * (beam + collector.parameters(collector.reference_area).kd * diffuse)
    else:
        sun = models.network_absorbed(peak, beam, diffuse - ground, ground, tilt, build.b0_diffuse)
    run = models.network(
        build,
        absorbed=fine.light(sun),
        ambient=fine.ambient,
        sky_temperature=fine.spread(data["sky_temperature"]),
        inlet_temperature=fine.inlet,
        capacity_rate=fine.capacity_rate / share,
        tilt=fine.spread(tilt),
        step=fine.step,
        wind=fine.spread(wind_speed(data)),
        wind_angle=fine.spread(_wind_angle(data, array)),
        correlations=site,
    )
    data["heat_network"] = share * fine.mean(run.useful)
    for name in ("top_loss", "back_loss", "stored"):
        data[f"network_{name}"] = share * fine.mean(getattr(run, name))
    for node in ("glass", "absorber", "fluid", "box"):
        data[f"network_{node}_temperature"] = fine.mean(getattr(run, f"{node}_temperature"))


def _add_equivalent(each: ArrayBlock) -> None:
    """Only the heat is kept, since the rest is not the real collector's. So the idle hours can be left out."""
    if (p := certificate(each.array)) is None:
        return
    build, running = (
        equivalent_construction(p).build,
        Stretches(each, each.data["pump_on"] > 0, p.a5 or 0, p.a1),
    )
    data = running.data
    light = data["beam_modifier"] * data["array_beam"] + p.kd * data["array_diffuse"]
    run = models.network(
        build,
        absorbed=(build.tau_alpha or 0.0) * light,
        ambient=data["ambient_temperature"],
        sky_temperature=data["sky_temperature"],
        inlet_temperature=data["inlet_temperature"],
        capacity_rate=running.capacity_rate,
        tilt=_tilt(data, each.array),
        step=INTERVAL_SECONDS,
        wind=data["wind_speed"],
        wind_angle=_wind_angle(data, each.array),
        max_step=_EQUIVALENT_STEP,
    )
    each.data["heat_network"] = running.placed(run.useful)


def _numbers(build: Construction) -> dict[str, float]:
    return {name: value for name, value in build.model_dump().items() if isinstance(value, float)}


def _tilt(data: Columns, array: Array) -> Floats:
    return data["surface_tilt"] if array.tilt is None else np.full(data.size, array.tilt)


def _wind_angle(data: Columns, array: Array) -> Floats:
    rows_run = array.tracker.axis_azimuth if array.tracker else (array.azimuth or 0) - 90
    return data["wind_direction"] - rows_run

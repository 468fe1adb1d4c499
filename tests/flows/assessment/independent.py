"""Yearly yield in a few lines of pvlib that share no code with sunledger."""

from functools import cache

import pandas as pd
import pvlib

COLLECTORS = {  # eta0_b, kd, b0, a1, a2
    "flat": (0.78, 0.9, 0.15, 3.5, 0.015),
    "tube": (0.6, 1.0, 0.0, 1.06, 0.004),
    "unglazed": (0.9, 1.0, 0.0, 12.0, 0.02),
}


def collector_file(folder, name):
    keys = zip(("eta0_b", "kd", "b0", "a1", "a2"), COLLECTORS[name], strict=True)
    path = folder / f"{name}.toml"
    path.write_text('reference_area = "gross"\n' + "".join(f"{key} = {value}\n" for key, value in keys))
    return path


@cache
def weather_and_sun(path):
    if path.suffix == ".tm2":  # stamped at the start of the hour, and in tenths of a degree
        data, site = pvlib.iotools.read_tmy2(path)
        data = data.rename(columns=str.lower).assign(temp_air=data["DryBulb"] / 10).shift(freq="30min")
    else:
        data, site = pvlib.iotools.read_tmy3(path, coerce_year=1990)
        data.index -= pd.Timedelta("30min")
    return data, pvlib.solarposition.get_solarposition(data.index, site["latitude"], site["longitude"])


def yearly_heat(path, collector, tilt, azimuth, temperature, sky):
    data, sun = weather_and_sun(path)
    angles = (tilt, azimuth, sun["apparent_zenith"], sun["azimuth"])
    extra = pvlib.irradiance.get_extra_radiation(data.index)
    # Miami has hours of diffuse light with no global, which make Klucher's sky infinite.
    light = data["dni"], data[["ghi", "dhi"]].max(axis=1), data["dhi"]
    plane = pvlib.irradiance.get_total_irradiance(*angles, *light, extra, albedo=0.2, model=sky)
    eta0, kd, b0, a1, a2 = COLLECTORS[collector]
    beam = plane["poa_direct"] * pvlib.iam.ashrae(pvlib.irradiance.aoi(*angles), b0)
    excess = temperature - data["temp_air"]
    heat = eta0 * (beam + kd * plane["poa_diffuse"]) - a1 * excess - a2 * excess**2
    return heat.clip(lower=0).sum() / 1000

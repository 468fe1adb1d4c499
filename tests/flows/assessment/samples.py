"""Weather for tests: pvlib's own typical years, and simulated ones written in each format."""

import contextlib
import io
import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from sunledger.cli import main

DATA = Path(pvlib.__file__).parent / "data"
GREENSBORO, SAND_POINT, MIAMI = DATA / "723170TYA.CSV", DATA / "703165TY.csv", DATA / "12839.tm2"
HOURS = pd.date_range("2001-01-01", periods=8760, freq="h")


def run(*arguments):
    """Exit status, standard output and standard error."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return status, out.getvalue(), err.getvalue()


def answer(*arguments):
    status, out, err = run(*arguments, "--json")
    assert status == 0, err

    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(out, parse_constant=refuse)


def refusal(*arguments, status=2):
    found, out, err = run(*arguments)
    assert (found, out) == (status, "")
    return err


@cache
def simulated_year(latitude, longitude, hours_to_utc):
    """Hourly weather whose components close with the sun at HOURS + `hours_to_utc`. Do not change it."""
    instants = (HOURS + pd.Timedelta(hours=hours_to_utc)).tz_localize("UTC")
    sun = pvlib.solarposition.get_solarposition(instants, latitude, longitude)
    height = np.maximum(np.cos(np.radians(sun["apparent_zenith"].to_numpy())), 0)
    clear = np.repeat(np.random.default_rng(1).uniform(0, 1, 365), 24)
    dni = 950 * clear * np.exp(-0.12 / np.maximum(height, 1e-3))
    dhi = (250 - 150 * clear) * height
    air = 10 - np.sign(latitude) * 10 * np.cos(2 * np.pi * np.arange(8760) / 8760)
    columns = {"ghi": dhi + dni * height, "dni": dni, "dhi": dhi, "temp_air": air}
    angles = {"zenith": sun["apparent_zenith"].to_numpy(), "azimuth": sun["azimuth"].to_numpy()}
    return pd.DataFrame(columns | angles, HOURS).round(2)


def by_hand(year, tilt, azimuth, temperature, eta0=0.81, a1=3.65):
    """kWh/m² of a straight curve under an isotropic sky; by default Zlateva's flat plate."""
    angles = (tilt, azimuth, year["zenith"], year["azimuth"])
    plane = pvlib.irradiance.get_total_irradiance(*angles, year["dni"], year["ghi"], year["dhi"], albedo=0.2)
    return (eta0 * plane["poa_global"] - a1 * (temperature - year["temp_air"])).clip(lower=0).sum() / 1000


def epw(year, latitude, longitude, zone, place="Testville,-,XX,TEST", comment=""):
    lines = [f"LOCATION,{place},0,{latitude},{longitude},{zone},0", "DESIGN CONDITIONS,0"]
    lines += ["TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0", "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0"]
    lines += ["COMMENTS 1,simulated", f"COMMENTS 2,{comment}", "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"]
    for at, row in zip(year.index, year.itertuples(), strict=True):
        start = f"{at.year},{at.month},{at.day},{at.hour + 1},60,?,{row.temp_air},5,70,100000,9999,9999,9999"
        lines.append(f"{start},{row.ghi},{row.dni},{row.dhi},0,0,0,0,180,2{',9' * 13}")
    return "\n".join(lines) + "\n"


def _pvgis_rows(year):
    columns = {"temp_air": "T2m", "ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)"}
    rows = year[list(columns)].rename(columns=columns).assign(RH=70.0, WS10m=2.0)
    return rows.set_axis(year.index.strftime("%Y%m%d:%H%M")).rename_axis("time(UTC)").reset_index()


def pvgis_csv(year, latitude, longitude, offset=None):
    lines = [f"Latitude (decimal degrees): {latitude}", f"Longitude (decimal degrees): {longitude}"]
    lines += ["Elevation (m): 0.0", *[f"Irradiance Time Offset (h): {offset}"] * (offset is not None)]
    lines += ["month,year", *(f"{month},2001" for month in range(1, 13))]
    return "\n".join(
        [*lines, _pvgis_rows(year).to_csv(index=False), "T2m: 2-m air temperature (degree Celsius)\n"]
    )


def pvgis_json(year, latitude, longitude, offset):
    site = {"latitude": latitude, "longitude": longitude, "elevation": 0, "irradiance_time_offset": offset}
    outputs = {"months_selected": [], "tmy_hourly": _pvgis_rows(year).to_dict("records")}
    return json.dumps({"inputs": {"location": site}, "outputs": outputs, "meta": {"inputs": {}}})

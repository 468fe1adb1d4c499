"""The figures of docs/yield.md. From the checkout: python -m benchmarks.yields DEMO_WORKSPACE"""

import itertools
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from sunledger.analytics.assessment.exposure import Mounting, SeriesExposure
from sunledger.analytics.assessment.rating import rate
from sunledger.analytics.assessment.yields import assess
from sunledger.catalog.library import find_collector, load_collector
from sunledger.flows.assessment.collectors import stored_plant
from sunledger.flows.assessment.weather_file import read_weather
from tests.flows.assessment import independent, samples
from tests.flows.assessment.klein import klein_and_direct

FILES = {"Greensboro": samples.GREENSBORO, "Sand Point": samples.SAND_POINT, "Miami": samples.MIAMI}


def against_independent(weathers, folder):
    print("Difference from the independent calculation, in %")
    cases = [("flat", 50), ("flat", 80), ("tube", 80), ("unglazed", 30)]
    for site, path in FILES.items():
        differences = []
        for (name, temperature), sky, (tilt, azimuth) in itertools.product(
            cases, ("isotropic", "klucher", "haydavies", "perez"), [(35, 180), (60, 120)]
        ):
            rated = rate(name, load_collector(independent.collector_file(folder, name)), "gross")
            ours = assess(
                SeriesExposure(weathers[site], Mounting(tilt, azimuth, sky)), rated, temperature
            ).heat_kwh_m2
            differences.append(
                100 * (ours / independent.yearly_heat(path, name, tilt, azimuth, temperature, sky) - 1)
            )
        print(f"  {site}: {len(differences)} cases, {min(differences):+.2f} to {max(differences):+.2f}")


def against_klein(weathers):
    print("Klein less direct: monthly utilizability (mean, RMS, largest); yearly heat in %, for each case")
    cases = list(itertools.product(("zlateva-flat-plate", "zlateva-tube"), (40, 60, 80)))
    for site, weather in weathers.items():
        pairs = [klein_and_direct(weather, *case) for case in cases]
        months = np.array([[[month.utilizability for month in one.months] for one in pair] for pair in pairs])
        error = (months[:, 0] - months[:, 1]).ravel()
        heat = " ".join(
            f"{100 * (klein.heat_kwh_m2 / direct.heat_kwh_m2 - 1):+.1f}" for klein, direct in pairs
        )
        sun = 100 * (pairs[0][0].irradiation_kwh_m2 / pairs[0][1].irradiation_kwh_m2 - 1)
        figures = f"{error.mean():+.3f} {np.sqrt(np.mean(error**2)):.3f} {max(error, key=abs):+.3f}"
        print(f"  {site}: {figures}; {heat}; irradiation {sun:+.1f} %")


def gaps(weather):
    print("Error in % of the flat plate's heat at 50 °C when 14 days in a row are taken out of one month")
    rated, mounting = rate("", find_collector("zlateva-flat-plate"), "aperture"), Mounting(36, 180)
    whole = assess(SeriesExposure(weather, mounting), rated, 50)
    errors = []
    for month, start in itertools.product(range(12), (0, 7, 14)):
        first = np.datetime64("2001-01") + month + np.timedelta64(start, "D")
        gone = (weather.time >= first) & (weather.time < first + np.timedelta64(14, "D"))
        holed = replace(weather, ambient_temperature=np.where(gone, np.nan, weather.ambient_temperature))
        filled = assess(SeriesExposure(holed, mounting), rated, 50)
        if filled.heat_kwh_m2 is not None:
            pairs = (filled.months[month], whole.months[month]), (filled, whole)
            errors.append([100 * (ours.heat_kwh_m2 / truth.heat_kwh_m2 - 1) for ours, truth in pairs])
    print(
        f"  {len(errors)} cases; month and year: RMS {np.sqrt(np.mean(np.square(errors), axis=0)).round(1)}",
        end="",
    )
    print(f", largest {np.abs(errors).max(axis=0).round(1)}")


if __name__ == "__main__":
    weathers = {site: read_weather(path).weather for site, path in FILES.items()}
    weathers["FHW 2017"] = stored_plant(Path(sys.argv[1]), "fhw").site("south").weather
    against_klein(weathers)
    gaps(weathers["Greensboro"])
    with tempfile.TemporaryDirectory() as scratch:
        against_independent(weathers, Path(scratch))

"""An array's figures over many days."""

from dataclasses import dataclass

import numpy as np
import xarray as xr


@dataclass(frozen=True)
class Totals:
    """Sums cover the time that has data, and are None where there is none. Specific figures are per gross area."""

    heat_mwh: float | None
    heat_kwh_m2: float | None
    irradiation_kwh_m2: float | None
    efficiency: float | None
    measured_to_expected: float | None
    operating_hours: float | None
    coverage: float
    trusted_coverage: float


def totals(daily: xr.Dataset, days: int) -> Totals:
    """`daily` holds one array. Those of the period's `days` that it lacks count as not covered."""

    def total(name: str, scale: float = 1.0) -> float | None:
        values = daily[name].to_numpy() if name in daily else np.array([])
        return float(np.nansum(values)) * scale if np.isfinite(values).any() else None

    def quotient(numerator: str, denominator: str) -> float | None:
        above, below = total(numerator), total(denominator)
        return above / below if above is not None and below and below > 0 else None

    return Totals(
        heat_mwh=total("heat_kwh", 1e-3),
        heat_kwh_m2=total("heat_kwh_m2"),
        irradiation_kwh_m2=total("irradiation_kwh_m2"),
        efficiency=quotient("paired_heat_kwh_m2", "paired_irradiation_kwh_m2"),
        measured_to_expected=quotient("compared_heat_kwh_m2", "expected_heat_kwh_m2"),
        operating_hours=total("operating_hours"),
        coverage=total("coverage", 1 / days) or 0.0,
        trusted_coverage=total("trusted_coverage", 1 / days) or 0.0,
    )

"""Monthly means: the `[climate]` table of a plant file, and a weather file that holds nothing more."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from sunledger.catalog.schema import Table


def _twelve(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 12:
        raise ValueError("give a list of twelve values, January to December.")
    return value


def _one_or_twelve(value: Any) -> Any:
    return (value,) * 12 if isinstance(value, int | float) else _twelve(value)


_Temperatures = Annotated[tuple[Annotated[float, Field(ge=-70, le=50)], ...], BeforeValidator(_twelve)]
_Amplitudes = Annotated[tuple[Annotated[float, Field(ge=0, le=20)], ...], BeforeValidator(_one_or_twelve)]
_Hours = Annotated[tuple[Annotated[float, Field(ge=0, le=24)], ...], BeforeValidator(_one_or_twelve)]


class Climate(Table):
    """What stands in for a thermometer in a yield assessment.

    Mean air temperature in °C, half its daily swing in K, and the warmest hour in local standard time.
    The defaults are the middle of what Bălan et al. (2009, Table 3) give for Cluj-Napoca.
    """

    ambient_temperature: _Temperatures
    amplitude: _Amplitudes = (5.0,) * 12
    warmest_hour: _Hours = (13.5,) * 12


class MonthlyMeans(Table):
    """A site known by its mean daily global horizontal irradiation and mean air temperature in °C."""

    name: str = "monthly means"
    latitude: float = Field(ge=-90, le=90)
    ghi_kwh_m2_day: Annotated[tuple[Annotated[float, Field(ge=0)], ...], BeforeValidator(_twelve)]
    ambient_temperature: _Temperatures

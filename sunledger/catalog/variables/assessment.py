"""What the share of the utilizable heat is made from."""

from sunledger.catalog.variables.variable import Variable as V

DAILY = {
    "delivery_temperature_c": V("degC", "mean fluid temperature, weighted by the heat gained"),
    "assessed_heat_kwh_m2": V(
        "kWh m-2", "net heat in the intervals assessed for utilizability", method="sum"
    ),
    "assessed_irradiation_kwh_m2": V("kWh m-2", "irradiation in the same intervals", method="sum"),
    "utilizable_irradiation_kwh_m2": V(
        "kWh m-2", "irradiation above the critical level at the day's delivery temperature", method="sum"
    ),
}

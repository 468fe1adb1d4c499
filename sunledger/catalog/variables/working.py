"""What the analyses of a block hand to each other for each interval, and do not store."""

from sunledger.catalog.variables import account, satellite
from sunledger.catalog.variables.sensors import SENSORS
from sunledger.catalog.variables.variable import Variable as V

INTERVALS = {
    "poa_from_ghi": V("W m-2", "global irradiance in the plane that the horizontal pyranometer implies"),
    "ghi_unchecked": V("W m-2", "global horizontal irradiance before the checks, which trust the plant file"),
    "poa_global_unchecked": V(
        "W m-2", "global irradiance in the plane before the checks, and never modelled"
    ),
    "tracker_angle_unchecked": V("degree", "tracker rotation before it is held against the heat"),
    "summed_heat": V("W m-2", "the energy of the interval's samples over its whole length, for a heat meter"),
    "coarse_heat": V("1", "the heat rests on a flow meter that gives few pulses in an interval"),
    "array_ground": V("W m-2", "ground-reflected irradiance on the array, after masking by the rows"),
    "heat_dynamic_corrected": V("W m-2", "heat by the fitted dynamic model, corrected for shade and low sun"),
    "optical_heat": V("W m-2", "the part of that heat which scales with the optics"),
    "aoi_transversal": V("degree", "angle of incidence projected across the tubes"),
    "aoi_longitudinal": V("degree", "angle of incidence projected along the tubes"),
    "heat_lag": V("min", "by how much the day's heat is logged after its light, where clouds have told"),
    "usual_wind": V("m s-1", "the site's mean wind by day, for the time in which its anemometer gives none"),
    "asleep": V("1", "the logger sleeps, as it does every night"),
    **account.WORKING,
    **satellite.WORKING,
    **{f"{name}_logged": V("1", f"{name} has a reading, good or not") for name in SENSORS},
    **{
        f"{name}_step": V("s", f"how often {name} is read, where that is slower than the grid")
        for name in SENSORS
    },
    **{f"{name}_flagged": V("1", f"a reading of {name} was flagged") for name in SENSORS},
}

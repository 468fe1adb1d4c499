"""How many days, and how large a change of the share, it takes to tell a shortfall."""

# The normal is the median of so many firm days before, and a new level that of so many from then on.
NORMAL_DAYS, LEVEL_DAYS, LEAST_DAYS = 20, 7, 5
RECOVERY_DAYS = 3
# Levels further apart than this many days differ by season too.
NEAR_DAYS = 30
# So many firm days tell how far a year lies below the earlier ones anyway.
LATELY_DAYS = 60
# A step proves itself at this size, and at so many times the scatter of the days before it.
LEAST_STEP, STEP_SIGMAS = 0.05, 3.0
# A proven shortfall is one of this size against the normal, or else of the second against the certificate.
LEAST_SIZE, LEAST_AGAINST_CERTIFICATE = 0.02, 0.1
# A sound field's share moves by up to this much with the seasons.
SEASONAL_SWING = 0.08
# Dim days tell only a larger step: this one, or the normal again, since a loss of heat weighs more in little light.
LEAST_DIM_STEP = 2 * SEASONAL_SWING
# Recovered is what keeps less than the first part of the shortfall, or sheds the second at once.
KEPT, SHED = 1 / 3, 0.7

"""Parameters of the in-season status."""

from grilse.schemas.parameters.declaration import Parameter

PARAMETERS = (
    Parameter("warm_water_c", "Water warmer than this is flagged", "°C", 10, 30, 20),
    Parameter("warm_water_days", "Warm days in a row that raise the flag", "days", 1, 14, 3, True),
)

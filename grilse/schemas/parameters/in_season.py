"""Parameters of the in-season status."""

from grilse.schemas.parameters.declaration import Parameter

PARAMETERS = (
    Parameter("warm_water_c", "Water warmer than this is flagged", "°C", 10, 30, 20),
    Parameter("warm_water_days", "Warm days in a row that raise the flag", "days", 1, 14, 3, True),
    Parameter("silent_days", "Days with no record that make a site silent", "days", 2, 30, 3, True),
    Parameter("late_run_days", "Days that make a run late or early", "days", 1, 30, 4, True),
    Parameter(
        "notable_change",
        "Change from the previous generation that makes a run weak or strong",
        "proportion",
        0.05,
        0.9,
        0.3,
    ),
    Parameter(
        "projection_seasons", "Earlier seasons that a projection needs", "seasons", 3, 15, 5, True
    ),
    Parameter(
        "expected_removal_rate",
        "Salmon passing the site that will be removed above it; if not given, the recent rate",
        "proportion",
        0,
        0.9,
    ),
)

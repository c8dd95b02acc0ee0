"""Parameters of recruitment, conservation limits and pre-fishery abundance."""

from grilse.schemas.parameters.declaration import Parameter

PARAMETERS = (
    Parameter("commercial_exploitation", "Recruits taken at sea", "proportion", 0, 0.99, 0),
    Parameter("eggs_per_spawner", "Eggs per spawner of either sex and size", "eggs", 100, 2e4),
    Parameter("marine_survival_to_river", "Smolts that return", "proportion", 0.0001, 1),
    Parameter("marine_survival_prefishery", "The same, before fishing", "proportion", 0.0001, 1),
    Parameter("potential_smolts", "Smolts that the river could produce", "smolts", 1, 1e8),
    Parameter("egg_to_smolt_survival", "Eggs that become smolts", "proportion", 0.0001, 0.2),
    Parameter("surveyed_fluvial_units", "A region's surveyed habitat", "100 m²", 1, 1e9),
)

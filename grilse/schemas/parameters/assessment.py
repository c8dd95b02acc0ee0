"""Parameters of a river's yearly assessment and its risk analysis."""

from grilse.schemas.parameters.declaration import Parameter

PARAMETERS = (
    Parameter("release_mortality", "Released salmon that die", "proportion", 0, 1, 0.1),
    Parameter("generation_years", "Length of a generation", "years", 3, 12, 6, whole=True),
    Parameter("angling_exploitation", "Returns that anglers keep", "proportion", 0.001, 1),
    Parameter("angling_exploitation_small", "The same, for small salmon", "proportion", 0.001, 1),
    Parameter("angling_exploitation_large", "The same, for large salmon", "proportion", 0.001, 1),
    Parameter("tag_retention", "Tags still on at recapture", "proportion", 0.01, 1, 1),
    Parameter("fecundity_spread", "Half-width of the range of fecundity", "proportion", 0, 0.9),
    Parameter("length_spread_small", "The same, for small salmon's length", "proportion", 0, 0.9),
    Parameter("length_spread_large", "The same, for large salmon's length", "proportion", 0, 0.9),
    Parameter("smolts_per_unit", "Smolts from stream habitat", "smolts/100 m²", 0, 50),
    Parameter("smolts_per_ha", "Smolts from lake habitat", "smolts/ha", 0, 100),
    Parameter("prop_small", "Small salmon in the run", "proportion", 0, 1),
)

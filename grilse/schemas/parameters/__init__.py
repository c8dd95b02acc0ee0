"""The closed list of names that the `parameters` table accepts."""

from grilse.schemas.parameters import assessment, in_season, production
from grilse.schemas.parameters.declaration import Parameter

PARAMETERS: dict[str, Parameter] = {
    parameter.name: parameter
    for parameter in (*assessment.PARAMETERS, *production.PARAMETERS, *in_season.PARAMETERS)
}

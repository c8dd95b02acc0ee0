"""Every rule a file can break."""

from grilse.schemas.finding import Rule
from grilse.schemas.rules import reading, salmon, structure

RULES: dict[str, Rule] = {
    rule.name: rule for rule in (*reading.RULES, *structure.RULES, *salmon.RULES)
}

"""How a parameter is declared."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    name: str
    description: str
    unit: str
    minimum: float
    maximum: float
    default: float | None = None
    """Used where no row applies. Without one, the method that needs it gives no result."""
    whole: bool = False

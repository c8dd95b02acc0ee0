"""The two size classes of adult salmon."""

SIZES = ("small", "large")
LARGE_FROM_CM = 63
"""The fork length from which a salmon is large."""

"""The years that a table or a command may name. Kept apart, as --help must not load Polars."""

FIRST_YEAR = 1800
LAST_YEAR = 2200

"""What a row of `sites` covers when it does not say."""

import polars as pl

COVERS_ASSUMED = (
    pl.col("covers").is_null() & (pl.len().over("river") == 1) & pl.col("kind").ne_missing("trap")
)
"""A river's only site is taken to cover it. A trap is not, as it usually takes part of the run."""
COVERS = pl.when(COVERS_ASSUMED).then(pl.lit("river")).otherwise("covers")

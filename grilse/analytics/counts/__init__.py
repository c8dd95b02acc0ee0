"""What the counts at a site say: season totals, their completeness, timing and comparisons."""

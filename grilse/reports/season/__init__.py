"""A region's season: the status of all its rivers, then one page on each."""

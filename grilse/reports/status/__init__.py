"""The in-season update: a page for the manager, then a panel for each site."""

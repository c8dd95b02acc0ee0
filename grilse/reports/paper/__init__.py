"""What the river, season and methods documents share: the form of a research document."""

"""The state of a season in progress, and where it is heading."""

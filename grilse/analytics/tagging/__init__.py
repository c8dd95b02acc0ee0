"""Mark-recapture: the estimators, and their use on a river's experiments."""

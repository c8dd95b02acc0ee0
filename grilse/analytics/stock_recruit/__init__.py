"""Stock-recruit curves: the models, their fit, and the series that they are fitted to."""

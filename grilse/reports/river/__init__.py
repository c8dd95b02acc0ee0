"""One river's research document. Each module writes all that it says on one topic."""

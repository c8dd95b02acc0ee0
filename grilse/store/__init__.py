"""The DuckDB record. All SQL lives here."""

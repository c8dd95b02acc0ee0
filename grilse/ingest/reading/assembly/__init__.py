"""From sorted rows and named columns to blocks of typed records."""

"""From a file's bytes to typed records that know their cells."""

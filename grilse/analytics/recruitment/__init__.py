"""From one generation to the next: recruits per spawner, replacement and the forecast."""

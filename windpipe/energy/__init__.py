"""Production, rated speed, losses and uncertainty."""

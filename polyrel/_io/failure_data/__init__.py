"""How often each component fails and for how long, from whatever says so."""

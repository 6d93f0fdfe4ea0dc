"""Many networks, or one large one, on many processes or machines."""

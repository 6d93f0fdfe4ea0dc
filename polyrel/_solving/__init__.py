"""Questions, the routes that can answer them, and the one chooser among those."""

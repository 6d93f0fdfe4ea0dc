"""From a problem and a plan to a diagram."""

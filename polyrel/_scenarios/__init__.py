"""The loss of one network in many scenarios, each with probabilities of its own."""

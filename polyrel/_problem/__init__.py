"""The question, validated once: graph, terminals and probabilities."""

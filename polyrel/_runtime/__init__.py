"""The machine: memory, threads, progress and compilation. Knows nothing of networks."""

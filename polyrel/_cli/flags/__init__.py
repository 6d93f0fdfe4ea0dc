"""The options that commands share, and the arguments that they stand for."""

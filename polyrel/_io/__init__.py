"""Reading: from bytes to a network, its tables and its failure data."""

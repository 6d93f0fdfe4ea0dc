"""Networks from files and from names."""

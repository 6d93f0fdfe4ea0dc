"""The `polyrel` command."""

"""Times, lengths and rates: one grammar for headings, cells and flags."""

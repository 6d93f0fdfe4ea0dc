"""Results for a person, as CSV, as JSON and in pictures."""

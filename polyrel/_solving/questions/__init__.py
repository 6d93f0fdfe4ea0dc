"""What can be asked about a problem: a file for each question, which says what routes need."""

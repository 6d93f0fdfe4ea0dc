"""What it means for a network to work: a file for each criterion, and the rules that they use."""

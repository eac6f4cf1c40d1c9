"""What is doubtful about a data set."""

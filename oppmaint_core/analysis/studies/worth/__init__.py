"""What following the advice is worth in a year, for the overview."""

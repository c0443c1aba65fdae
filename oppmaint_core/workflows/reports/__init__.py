"""What printed reports say: every word and figure, but no layout."""

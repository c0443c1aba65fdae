"""What printed pages and the list of decisions say: every word and figure, but no layout."""

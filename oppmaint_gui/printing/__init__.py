"""Setting documents on pages, and showing, printing and saving those."""

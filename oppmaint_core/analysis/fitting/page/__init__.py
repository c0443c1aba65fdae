"""What the Lifetimes page shows, for the screen, for paper and for the command line."""

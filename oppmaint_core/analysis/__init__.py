"""Analysis learns from history, and studies what the advice will do to a fleet."""

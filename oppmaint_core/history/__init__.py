"""History stores records, takes them in from files and other benches, and says what they mean."""

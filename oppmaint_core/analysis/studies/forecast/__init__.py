"""The forecast says which units will come back, and which parts they will need."""

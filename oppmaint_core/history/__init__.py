"""What the records mean: unit types, stays, repairs, decisions and the ages they imply."""

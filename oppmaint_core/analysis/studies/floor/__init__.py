"""What the reliability floor costs, and what it buys."""

"""The whole-life objective: what the later returns of a unit will cost. `advice` is its front module."""

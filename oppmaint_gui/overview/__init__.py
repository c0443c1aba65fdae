"""The overview: what needs attention in the depot, each type, and the stock."""

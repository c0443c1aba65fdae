"""The overview tells a supervisor what needs attention in the whole depot."""

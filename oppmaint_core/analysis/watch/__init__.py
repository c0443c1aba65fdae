"""Early warning of failures that the parts' ages do not explain."""

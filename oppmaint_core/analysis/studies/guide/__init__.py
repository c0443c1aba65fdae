"""From what age each part is usually worth replacing."""

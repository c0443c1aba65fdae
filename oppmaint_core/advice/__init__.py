"""The advice says which working components to replace, what that costs and how long the unit will last."""

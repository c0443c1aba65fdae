"""The Units screen."""

"""The immutable decision that screens, reports and the store share."""

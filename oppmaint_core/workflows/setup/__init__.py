"""This package takes in a depot's files: `files`, then `new_types`, `request`, `review` and `follow_up`."""

"""Workflows are what the screens do, without Qt: a visit to the bench, the set-up, editing and reports."""

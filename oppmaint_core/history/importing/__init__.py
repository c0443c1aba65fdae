"""This package turns spreadsheets of history into records. The window and the commands use `api` only."""

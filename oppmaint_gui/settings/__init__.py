"""The Settings screen, with backups and restore."""

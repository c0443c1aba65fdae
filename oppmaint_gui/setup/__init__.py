"""The guided set-up, which leads from a centre's own files to the bench."""

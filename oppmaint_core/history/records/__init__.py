"""Each kind of record has its typed body here, and is listed in `registry`."""

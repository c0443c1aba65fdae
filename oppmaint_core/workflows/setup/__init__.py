"""Taking in a centre's own files. The front modules are `files`, `bill`, `review` and `guided`."""

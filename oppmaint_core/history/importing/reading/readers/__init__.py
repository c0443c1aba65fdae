"""Each form of file has a reader, which adds one type's rows to its log. That of job logs is in `jobs`."""

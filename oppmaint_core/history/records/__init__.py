"""The kinds of record and their typed bodies. Each kind is one module, listed in `registry`."""

"""The first step: each kind of file, from CSV to xlsx, becomes a sheet of rows and cells."""

"""The second step: finding the header and the rows of data in a sheet."""

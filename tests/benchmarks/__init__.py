import oppmaint_core  # noqa: F401  It must load before NumPy, as it does in the program.

"""This package recognises spreadsheets of history, and gathers what they say of each unit type.

`columns` recognises a file. `gathering` then runs the other steps: `dividing`, `readers` and `jobs`, and last
the checks for `nonsense`.
"""

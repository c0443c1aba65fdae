"""Reading and writing tables, however a spreadsheet or a person saved them.

`reader.read_table` runs the steps. `sheets` turns any kind of file into rows of cells, `layout` finds the
header and the data among them, and the resulting `Table` reads each column with the parsers in `values`.
`columns` and `suspects` then question the columns that were not read. `units_table` and `life_data` are the
two kinds of table that are no history and no bill.
"""

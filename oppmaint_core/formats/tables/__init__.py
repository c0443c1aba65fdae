"""Reading and writing tables, however a spreadsheet or a person saved them.

`reader.read_table` runs the steps. `sheets` turns any kind of file into rows of cells, `layout` finds the
header and the data among them, and the resulting `Table` reads each column with the parsers in `values`.
`columns` and `suspects` then question the columns that were not read. `units_table` and `life_data` read two
kinds of table. History and bills of materials have their readers elsewhere.

Terms used in this package:

- role: what a column is for, such as "serial".
- fault: a cell or row that cannot be read.
- question: an ambiguity that the user must settle, such as the order of day and month.
- doubt, suspicion: something that may be wrong. The window asks about it, and a command only warns.
"""

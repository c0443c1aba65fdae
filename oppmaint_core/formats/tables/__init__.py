"""Reading and writing tables, however a spreadsheet or a person saved them."""

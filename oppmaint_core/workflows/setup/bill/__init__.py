"""A bill of materials is read from a table, and its parts become components.

The steps are: `columns` recognises the headers, `lines` reads the rows, `products` builds each product's tree
of assemblies, `parts` merges a part's lines, and `reading` makes components of them.
"""

"""This reads job logs and an ERP's orders.

`job_rows` groups the rows into visits. `repairs` makes a repair of each from its parts, which `parts_used`
finds in the log's own columns and in the `movements`, or else from its `texts`.
"""

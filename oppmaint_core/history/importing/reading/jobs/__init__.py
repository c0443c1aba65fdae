"""This reads job logs and an ERP's orders.

`job_rows` groups the rows into visits. `repairs` makes a repair of each from its parts, which `parts_used`
finds in the log's own columns and in the `movements`, or else from its `texts`.

Terms used in this package:

- order: a job as an ERP has it. Its parts are usually in a separate file of goods movements.
- booking: one goods movement, which issues a part from stock to an order or takes it back.
- ledger: all the bookings of an import, by order number. It has nothing to do with `storage.ledger`.
- line: a number of pieces of one component, from a row or a booking.
- cause: why a part was replaced. Here "replaced" means that it still worked, as against "failed".
- partial job: one that began before the goods movements do, so that some of its bookings may be missing.
"""

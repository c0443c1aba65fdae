"""This package turns spreadsheets of history into records. The window and the commands use `api` only.

An import has three steps. `reading` gathers the rows of the files into one `Log` for each unit type.
`importer` and `pairing` join each unit's rows into facts, which make up an `Export`. `storing` compares that
with what is on file, previews the result, and stores it. `workflows.setup` runs the steps.

Terms used in this package, beside those of `history`:

- form: the kind of table that a file is, such as a job log or a sales list. See `reading.forms`.
- as-of day: the day of the export, until which units in service are known to have run.
- reconcile: to import files as a correction, so that what their log had in their period and they lack is
  dropped.
- instalment: an export of only the latest rows of a log, which continues an earlier one.
- problem: a row that cannot be used, with its cause. It stops the import unless the user skips it.
- key: a serial or a part number in the form in which it is compared, such as without its case.
"""

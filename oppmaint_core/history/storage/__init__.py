"""This package holds the append-only store of records, in SQLite, and this PC's settings.

`store.Store` is the way in. Three things protect its records: the `guards`, triggers that refuse any change;
a checksum on each row; and the `ledger`, which shows a deleted row. `backups` and `restore` undo damage.

Terms used in this package:

- tally: the number of a unit's records and the sum of their checksums, as the ledger has them.
- position: a record's place in the order of arrival in this database, which is its column `seq`.
- bookmark: a stored note of how far some work, such as a sync, has got. A restore voids all bookmarks.
- as filed, as shown: with a type's part number as the rows have it, or as it is today. See `filing`.
"""

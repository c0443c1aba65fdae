"""One unit's records are replayed into its times in service and the life of each piece.

`timeline` is the way in. It takes the unit's `facts`, merges their sources into one `account`, and has
`replay` turn that into `lives`. Terms used in this package:

- account: the stays and repairs that count, once a visit that several sources report is counted only once.
- better, logged: the source that takes precedence in a merge, usually the bench, and the log under it.
- clock: the unit's total days in service so far. It stands still in the workshop and on the shelf.
- life: one physical part's time in the unit, from its fitting to its failure or replacement.
- watched: in the time for which a failure would be on file. A life is left-truncated where that begins.
- provisional stay: one whose length or end was guessed, and which gives way to a log's real dates.
"""

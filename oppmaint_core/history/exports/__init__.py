"""This package decides which imported facts count.

The method is last-writer-wins, fact by fact: every export is kept as it was, and the newest one that speaks
of a fact decides. An export speaks of a fact if it lists that fact or another version of it or, being
complete, if the fact belongs to its log and its period. So the result depends only on which exports there
are, not on the order of importing, and an undo merely takes some out of that set. The one exception is
stored: an export that was imported to correct one of the same day, or one dated too late, names that other.

`rule` applies this to one unit. Terms used here, beside those of `history`:

- subject: one of the four lists that an import may have: jobs, sales, swaps or stays.
- listing: one export's facts of one subject. In this package, "export" means a listing.
- period: the days that a listing covers, from its first row unless the user gave a first day.
- complete: imported to reconcile, and so taken to have every fact of its log in its period.
- extract: a complete listing that turns out to lack a long stretch, which is then cut from its period.
- base: the earlier listing against which a listing is stored, as its differences.
- entry: one unit's differences between a listing and its base.
- tag: a short text for a fact in an entry, with its day, its sort and the start of its id.
- claim: a fact together with its listers, which are the exports that list it.
- version: a fact that tells of the same event as another, such as a job before and after it was shipped.
- challenger: an export that lacks a fact and is new enough to overrule it.
- dispute: a contradiction between equally new exports, which a supervisor settles.
"""

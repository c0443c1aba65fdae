"""This package compares an export with what is on file, previews the result, and stores it.

The preview is a dry run: the records are made in memory, and the rule of `history.exports` is applied with
and without them. So it cannot differ from what will count.

An `Export` comes from the readers. `listed` gives its facts their ids, `placing` finds its log and its base,
and an `ImportDraft` holds the records that result. An `Assessment` compares the units before and after, for
the `Preview`. `applying` stores the draft.

Terms used in this package, beside those of `history.exports`:

- outline: a fact's kind and dates, which is all that most steps need of it.
- placed: a new listing together with its log, its base, and the listings that it overrides.
- draft: the records that the import would store for one type.
- known: already on file as the very same listing, so that nothing is stored for it.
- flawed unit: one with a row that is left out. None of its facts on file is dropped.
- effect: the facts that one unit gains, has changed, or loses.
- objection: a reason to refuse a row that shows only in comparison with what is on file.
"""

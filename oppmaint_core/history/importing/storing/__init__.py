"""This package sets an export against what is on file, and stores it.

An `Export` comes from the readers. `listed` gives its facts their ids, `placing` finds its log and its base,
and an `ImportDraft` holds the records that result. An `Assessment` applies the rule of `history.exports` with
and without that draft, so that the `Preview` shows what will count. `applying` stores it.
"""

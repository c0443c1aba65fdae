"""This package decides which imported facts count.

Every export is kept as what it said on its day. For each fact, the newest export that speaks of it decides.
An export speaks of a fact if it lists that fact or another version of it or, having been imported as
complete, if the fact belongs to its log and its period. Nothing is ever taken out of an earlier export, so
the result depends only on which exports there are. Undoing an import removes its exports from that set. An
export that was imported to correct another of the same day, or one dated too late, names that other.
"""

"""Which parts of a unit have most likely failed, from its complaint and its ages.

`guide` is the way in. It fits the model in `choice` to the `past_returns`. The features are `clues` and
`terms`.
"""

"""Early warning of failures that the parts' ages do not explain.

`search` is the way in. `reading` turns the history into an `exposure`, which `groups`, `surges`,
`quick_returns` and `rogues` test. Terms used in this package:

- look: one search of a type for alarms, as after a weekly import.
- chance: a p-value, in the names of functions and variables.
- scope: what one test is about, which is one component or whole units.
- trait: a column of the user's files that describes a unit, such as its site.
- stretch: the latest few periods of four weeks. Its baseline is the two years before it.
"""

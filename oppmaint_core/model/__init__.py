"""The model describes a unit type, the lifetimes of its components, and one unit on the bench.

Terms used throughout the program:

- unit: one repairable thing with a serial, such as a power supply. Its unit type is its product.
- component: one line of a type's parts list. With a quantity of four, it has four pieces.
- assembly: a component that holds others. To swap it is to replace it with all that is inside.
- matched set: pieces of one component that are only ever replaced together.
- mended: failed, but repaired and put back, so that it keeps its age.
- return: a unit coming back to the workshop.
- floor: the least acceptable chance that a repaired unit lasts a set period. The bench calls it the target.
- learnt: estimated from the history on file, by `analysis.fitting`.
"""

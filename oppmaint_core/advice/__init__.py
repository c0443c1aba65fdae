"""The advice says which working components to replace, what that costs and how long the unit will last.

Terms used in this wing, beside those of `model`:

- the paper: Boujarif et al. (2023), as cited in docs/model.md. Its objective looks only to the next failure.
- plan: the pieces to replace, usually as a row of flags. The corrective plan replaces only what it must.
- marks: what the technician says of a piece, such as "must replace" or "out of stock".
- forced, free: replaced in every plan, or open to choice.
- ordered, renewed: taken from stock, or new after the repair. A swap orders one part and renews many.
- gate: a piece that has to come out to reach others. It is open if a plan takes it out.
- branch: all the pieces behind one gate. To shut it is to keep them all, so that the gate stays in.
"""

"""This package recognises spreadsheets of history, and gathers what they say of each unit type.

Every workshop's files differ, so nothing is fixed by position. Headers and words are looked up in a
`vocabulary`, the contents decide where a header is ambiguous, and what stays in doubt is put to the user.
`columns` recognises a file. `gathering` then runs the other steps: `dividing`, `readers` and `jobs`, and last
the plausibility checks in `nonsense`.

Terms used in this package:

- role: what a column is for, such as "serial" or "received". A layout is a file's form and its columns'
  roles.
- meaning: the user's settings for one import, such as its as-of day and what unknown words stand for.
- target: a unit type that rows may be about. Its share is the rows of a file that are.
- foreign name: a model, part or word in the files that OppMaint does not know. It is explained once the user
  has said what it means, proposed if there is a guess, and assumed if the guess is acted on without asking.
- glossary: the explanations that are stored with a type, for later imports.
- fault: a cell that cannot be read. Faults are collected, so that all faulty rows are reported at once.
- suspect, doubt: an unused column or a reading that may be wrong. The window asks, and a command warns.
- folded: a text in the form in which it is compared, without its case.
"""

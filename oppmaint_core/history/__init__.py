"""History stores records, takes them in from files and other benches, and works out what they mean.

The method is event sourcing: records are only ever added, and ages are replayed from them at each reading. So
benches can merge their records in any order, and a correction or an undo never loses anything.

`storage` keeps the `records`. `importing`, `sync`, `decisions` and `types` add them. `exports` decides which
imported facts count, `units` replays those into ages, and `logbook` words the result.

Terms used throughout:

- bench: a PC that runs OppMaint. What a technician records there is "the bench's", as against a log's.
- piece: one of a component's identical parts, such as "capacitor#2".
- stay: one unbroken time in service at a customer. A visit is the time in the workshop between two stays.
- step: the number of a unit's visit to a bench, from 1. It orders visits of one day, and is 0 in a log.
- log: a list that a workshop keeps outside OppMaint, such as its jobs, sales or swaps.
- export: a log as it was written to a file on one day.
- job: a visit as a job log has it, from the day received to the day shipped. It is open until then.
- fact: one thing that happened to a unit: a stay, removal, repair, sale, swap or cancelled job.
- on file: stored in this PC's database.
- standing: not superseded by a correction or a withdrawal. A standing fact counts if it goes into the ages.
"""

"""Benches share records through an exchange file or a site server, and settle their conflicts, here.

`exchange` has the method, and `places` is the way in. Terms used in this package:

- target: the exchange file or the server. Either is an append-only list of parcels.
- parcel: a batch of records that one sync wrote to a target.
- token: a text that identifies a parcel, by which a bench notices that a target was replaced or edited.
- side: one of the records that contradict each other in a conflict. To settle it is to choose among them.
"""

"""Each kind of record has a module here, with its typed body and its `RecordKind`. `registry` lists them.

A body is the record's JSON contents. The fields that all kinds share are in `storage.records.Record`.
"""

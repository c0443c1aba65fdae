"""Decisions that were made on a bench are recorded, listed and reviewed here.

A recorded decision never changes. Reviews, later tests, corrections and withdrawals are further records,
which `listed_decision` joins to it. Its papers are the printed documents, stored as they were signed.
"""

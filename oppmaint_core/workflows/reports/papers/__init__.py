"""The three papers of one decision: its report, its work order and the customer's copy.

Each is composed from a snapshot alone, and nothing is worked out again. `reports.signing` stores them.
"""

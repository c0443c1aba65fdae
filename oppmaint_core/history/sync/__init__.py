"""Sharing records between benches, by exchange file or site server, and settling what they disagree on."""

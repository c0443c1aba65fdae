"""Benches share records through an exchange file or a site server, and settle their conflicts, here."""

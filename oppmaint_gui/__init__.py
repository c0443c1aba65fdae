"""The OppMaint window."""

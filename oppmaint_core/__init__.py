"""OppMaint without its window."""

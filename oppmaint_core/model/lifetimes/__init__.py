"""How long parts last: the families of lifetime, their mathematics and observed lives."""

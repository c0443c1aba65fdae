"""The joint model fits every lifetime together with the ways in which a real fleet departs from them."""

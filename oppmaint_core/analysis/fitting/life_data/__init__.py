"""Plain maximum-likelihood fits of one set of lives, for the commands fit and lifetimes."""

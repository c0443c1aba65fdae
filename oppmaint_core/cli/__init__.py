"""oppmaint-cli: one module for each command."""

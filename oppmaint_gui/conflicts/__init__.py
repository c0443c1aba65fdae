"""This package shows and settles conflicts between benches."""

"""A Monte Carlo simulation follows many units through years of failures and repairs."""

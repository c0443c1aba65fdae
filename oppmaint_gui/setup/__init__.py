"""This package has become the Import screen."""

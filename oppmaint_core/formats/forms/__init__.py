"""Reading the values that a person types into a form."""

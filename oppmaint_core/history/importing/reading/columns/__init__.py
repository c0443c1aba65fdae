"""This recognises what kind of history a file holds, and what each of its columns is."""

"""This package runs an import of a depot's files, for the window and the commands alike.

`files` recognises them, and `new_types` makes unit types of any bills. `request` reads the history, `review`
previews and stores it, and `follow_up` learns from it. `history.importing` defines the terms.
"""

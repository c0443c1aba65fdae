"""Expected failures. Their text is shown to the user as it is; any other exception is a bug."""


class OppMaintError(Exception):
    """An expected failure is one that the user can understand and usually put right."""


class InputError(OppMaintError):
    """A file, argument or entry cannot be used. The text names the place, the cause and the cure."""


class StorageError(OppMaintError):
    """A file or database could not be read or written."""


class Cancelled(Exception):
    """A progress callback raises this to stop the work that called it."""

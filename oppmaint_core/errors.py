"""Expected failures. Their text is shown to the user as it is; any other exception is a bug."""


class OppMaintError(Exception):
    """Something the user can understand and usually put right."""


class InputError(OppMaintError):
    """A file, argument or entry that cannot be used. The text names the place, the cause and the cure."""


class StorageError(OppMaintError):
    """A file or database could not be read or written."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""

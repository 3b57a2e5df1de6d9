"""The one error that a file can cause."""


class FileError(ValueError):
    """A file is ambiguous or impossible. The message says where, and how to resolve it."""

    __module__ = "pensionrisk.census"  # the name that a traceback should show

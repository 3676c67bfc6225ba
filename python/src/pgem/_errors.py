"""Exceptions and warnings. They name the package as their module, so that tracebacks show the public names."""


class Error(Exception):
    """A call has failed."""

    __module__ = "pgem"


class InputError(Error, ValueError):
    """The graph or an option is bad, or no result can meet the request."""

    __module__ = "pgem"


class LibraryError(Error):
    """libpgem is missing, or does not fit this package or this MPI."""

    __module__ = "pgem"


class PgemWarning(UserWarning):
    """A call has succeeded, but read the graph or met the request otherwise than might be expected."""

    __module__ = "pgem"

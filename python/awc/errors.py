"""Exceptions for the library's statuses, and the category of its warnings."""


class Error(Exception):
    """Any failure that the library reports."""


class ArgumentError(Error, ValueError):
    """An argument, or a combination of settings, is not acceptable."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class LimitError(Error, RuntimeError):
    """A size or a time passes a documented limit, or one that the caller set."""


class StateError(Error, RuntimeError):
    """The object cannot take this call at this point."""


class UnsupportedError(Error, NotImplementedError):
    """This build, processor or grid lacks the feature."""


class NumericError(Error, ArithmeticError):
    """A value is no longer finite, or a solver found no answer."""


class FileError(Error, OSError):
    """Reading or writing failed."""


class FormatError(Error, ValueError):
    """A file is damaged, of another kind, or too new."""


class Cancelled(Error):
    """A callback asked to stop, perhaps on another rank."""


class AccuracyWarning(UserWarning):
    """A reason to doubt a result. `code` names it, such as "not_decayed"."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code

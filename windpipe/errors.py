"""Expected failures. Each message names the file or key, the place, the cause and the cure."""


class WindpipeError(Exception):
    """A failure that the user can mend; it is shown without a traceback."""


class ConfigError(WindpipeError):
    """The config or the command line is wrong."""


class InputError(WindpipeError, ValueError):
    """A file, or a value passed to a formula, cannot be used."""


class AmbiguousError(InputError):
    """A file reads in more than one way, and the config has to say which."""


class NoDataError(InputError):
    """A site's drop folders are there, and hold no data file."""


def to_keep(error: InputError) -> InputError:
    """The error without its traceback, which would hold on to all that was read of its file."""
    error.__context__ = error.__cause__ = None
    return error.with_traceback(None)

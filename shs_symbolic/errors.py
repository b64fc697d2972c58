"""The errors and the warning that the package raises on purpose."""


class ShsError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(ShsError, ValueError):
    """An argument breaks a rule or a stated limit."""


class NoSolutionError(ShsError, ValueError):
    """The input is well formed, but the theory has no answer there."""


class PrecisionError(ShsError, ArithmeticError):
    """The digits asked for could not be settled."""


class ShsWarning(UserWarning):
    """A sweep holds states with no answer, or a result was continued across the states with no real solution."""

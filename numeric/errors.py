"""The errors that both layers raise."""


class InputError(ValueError):
    """Bad input. The message names the cause and the place; the command prints it and exits 2."""


class DomainError(InputError):
    """A value lies outside what is allowed, or the expression has no real value there."""


class PrecisionError(ArithmeticError):
    """The digits asked for could not be certified. The message says why; the command exits 3."""

"""The errors that a user can cause. Each message names the place and the cure."""

from workbench.flags import with_arguments


class WorkbenchError(Exception):
    """Base of every error that the workbench raises on purpose.

    It is raised with a message that names options by their flags. That stays in `message`, for the command, the page
    and other messages. As a string, which is how a Python caller sees it, the error names arguments instead.
    """

    @property
    def message(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return with_arguments(self.message)


class InputError(WorkbenchError, ValueError):
    """A file, name or option cannot be used as given. The command exits with 2."""


class FitError(WorkbenchError):
    """The input is well formed, but there is no trustworthy result. The command exits with 1."""


class NotApplicable(InputError):
    """A model has nothing to say about this fluid or property."""


def did_you_mean(name: str, choices: list[str]) -> str:
    """A sentence with the closest choices, or nothing."""
    from difflib import get_close_matches

    spelling = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(name.casefold(), spelling, n=3)
    return f" Did you mean {' or '.join(spelling[match] for match in close)}?" if close else ""


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)

"""Failures with their exit statuses, and what goes to standard error."""
import sys

# The launcher sets the name of its tool.
program = "mldpm"


class Failure(Exception):
    """The work or a write failed."""

    status = 1


class InputError(Failure, ValueError):
    """Bad usage or bad input."""

    status = 2


def printable(text: str) -> str:
    """A control character in a file's name must not reach the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)


def say(text: str) -> None:
    print(f"{program}: {printable(text)}", file=sys.stderr, flush=True)

"""Names chosen from a list, and short quotations of what a user typed."""

from collections.abc import Iterable
from difflib import SequenceMatcher

from shs_symbolic.errors import InputError

_LONGEST_QUOTE = 60
_LONGEST_LIST = 12


def quoted(value: object) -> str:
    """A value as one short line for an error message."""
    try:
        text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    except ValueError:  # an integer with more digits than Python will print
        return "a number of thousands of digits"
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def nearest(name: str, choices: Iterable[str]) -> str:
    """The choice that looks most like ``name``.

    >>> nearest("viral", ["energy", "virial"])
    'virial'
    """
    typed = name[:_LONGEST_QUOTE].lower()
    return max(choices, key=lambda choice: SequenceMatcher(None, typed, choice.lower()).ratio())


def choose(name: object, choices: Iterable[str], kind: str) -> str:
    """The choice that ``name`` spells, in any letter case where that is unambiguous."""
    options = list(choices)
    if isinstance(name, str):
        if name in options:
            return name
        matches = [option for option in options if option.lower() == name.strip().lower()]
        if len(matches) == 1:
            return matches[0]
    message = f"unknown {kind} {quoted(name)}: did you mean {nearest(str(name), options)!r}?"
    if len(options) <= _LONGEST_LIST:
        message += f" The choices are {', '.join(options)}."
    raise InputError(message)

"""Errors that a user can mend. The command line prints them without a traceback."""

import difflib
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from attrs.exceptions import FrozenError


class MseError(Exception):
    """A problem with a short message that names its cause."""

    simulation: int | None = None
    """The number of the simulation at fault, where that is known."""


class InputError(MseError, ValueError):
    """A scenario, table or argument cannot be used."""


class NotSimulatedError(InputError):
    """A statistic asked for a variable, component or year that a trial does not have."""


class PluginError(MseError):
    """A plug-in failed, or returned something impossible."""


class DoubtfulInputWarning(UserWarning):
    """An input was used as it stands, although it looks like a mistake."""


def nearest(name: str, choices: Iterable[str]) -> str | None:
    """Return the valid name that `name` may be a misspelling of."""
    return next(iter(difflib.get_close_matches(name.lower(), list(choices), n=1)), None)


def suggest(name: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest valid name, or else lists them all."""
    valid = sorted(choices)
    if (meant := nearest(name, valid)) is not None:
        return f"Did you mean '{meant}'?"
    return f"Choose from: {', '.join(valid)}." if valid else "There are none."


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name or key before the message of any error raised inside."""
    try:
        yield
    except MseError as error:
        raise type(error)(f"{place}: {error}") from error.__cause__


@contextmanager
def blamed_on(who: str) -> Iterator[None]:
    """Report any failure inside as that of one plug-in."""
    try:
        yield
    except Exception as error:
        raise blame(who, error) from error


def blame(who: str, error: Exception) -> MseError:
    """Return `error` as a short message that names the plug-in."""
    if isinstance(error, MseError):
        return at_simulation(error.simulation, type(error)(f"{who}: {error}"))
    hint = ""
    if "truth value of an array" in str(error):
        hint = " Each value is an array over simulations: use numpy.where in place of `if`."
    elif "read-only" in str(error):
        hint = " Its inputs are read-only: write x = x * 2 in place of x *= 2."
    elif isinstance(error, FrozenError):
        hint = (
            " A plug-in cannot remember a value on `self`. A procedure reads earlier years from "
            'its data: add Series("tac") to `needs`, and data.latest("tac") gives last year\'s '
            "TAC. A model keeps all that changes in its state."
        )
    return PluginError(f"{who} failed: {describe_exception(error)}{hint}")


def at_simulation(simulation: int | None, error: MseError) -> MseError:
    """Return the error, marked with the simulation at fault."""
    error.simulation = simulation
    return error


def describe_exception(error: BaseException) -> str:
    """Return one line on an unexpected error, with the last place outside a library."""
    summary = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith("<")
        and not {"mse_core", "numpy", "scipy", "pluggy", "importlib", "attr"}
        & {*Path(frame.filename).parts}
    ]
    if not frames:
        return summary
    return f"{summary} ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"

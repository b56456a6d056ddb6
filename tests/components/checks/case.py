"""A model that sets off a check, and what its user must be told."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from eqsys import EqsysError, Model, SolveError, Timeline
from tests.components.checks.sites import unmarked

_UNFILLED = re.compile(r"[{}]|\b(nan|inf)\b")


@dataclass(frozen=True)
class Case:
    is_error: bool
    phrase: str
    build: Callable[..., Model]
    values: dict

    @property
    def name(self):
        return "-".join([self.build.__name__, *(f"{k}={v}" for k, v in self.values.items())])

    def run(self, sites):
        """The sites that gave the phrase, and what is wrong with the outcome, if anything."""
        with sites.marking():  # a reader adds checks as it builds
            m = self.build(**self.values)
        try:
            with sites.marking():
                failure, text = None, "\n".join(m.solve().warnings)
        except EqsysError as raised:
            failure, text = raised, str(raised)
        messages = sites.messages_in(" ".join(text.split()))
        reached = [site for made_at, words in messages if self.phrase in words for site in made_at]
        if not (isinstance(failure, SolveError) if self.is_error else failure is None):
            fault = "Expected a SolveError" if self.is_error else "Expected a solution"
        elif not reached:
            fault = f"No check said {self.phrase!r}"
        elif not sites.messages_in(text.partition("\n")[0]) and self.is_error:
            fault = "The solver spoke before the check"
        elif _UNFILLED.search(text):
            fault = "A value is missing"
        else:
            return reached, ""
        return [], f"{fault}. The user gets:\n{unmarked(text) or 'no message'}"


def error(phrase, build, /, **values):
    """Solving `build(**values)` must fail, and a check must say `phrase`."""
    return Case(True, phrase, build, values)


def warning(phrase, build, /, **values):
    """`build(**values)` must solve, and a check must warn with `phrase`."""
    return Case(False, phrase, build, values)


def zeros(build, *names, phrase="{} must be above 0"):
    """An error for each of `names` at 0."""
    return [error(phrase.format(name), build, **{name: 0}) for name in names]


def model(*wires, hours=None, **parts):
    """Each wire is the dotted names of its ports, with spaces between."""
    m = Model(hours and Timeline.span(hours))
    for name, part in parts.items():
        setattr(m, name, part)
    for wire in wires:
        m.connect(*wire.split())
    return m

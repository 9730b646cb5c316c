"""Errors and warnings that a page or a batch file can restate in its own labels and units."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from refnb.quantities import PERCENT, Kind

__all__ = ["Amount", "Sentence"]

_SLOT = re.compile(r"`(\w+)`|\{(\w+)\}")


@dataclass(frozen=True)
class Amount:
    """A value inside a `Sentence`, which a page shows in the user's units.

    Parameters
    ----------
    value
        In the SI unit of `kind`.
    kind
        Its `Kind`.
    of
        The name of an input. The value is then shown in the unit of that input.
    """

    value: float
    kind: Kind
    of: str | None = None

    def __str__(self) -> str:
        if self.kind == PERCENT:
            return f"{100 * self.value:.3g} %"
        return f"{self.value:.{7 if abs(self.value) >= 1e4 else 5}g} {self.kind.si}".rstrip()


class ForPythonOnly(str):
    """A part that is dropped on restating: advice about SI would mislead someone who typed °F."""


class Sentence(str):
    """A message in keywords and SI, which a page can say again in its own labels and units.

    It is also a plain string.

    Parameters
    ----------
    template
        The text. A `name` in backticks is an input, and a {slot} is a part. Never put a user's text here.
    **parts
        What fills each slot: an `Amount`, another `Sentence`, or any text.

    Examples
    --------
    >>> from refnb.quantities import LENGTH
    >>> sentence = Sentence("`length` is {value}.", value=Amount(-2, LENGTH))
    >>> sentence
    'length is -2 m.'
    >>> sentence.restate(str.title, lambda amount: f"{amount.value * 100:g} cm")
    'Length is -200 cm.'
    """

    template: str
    parts: dict[str, object]

    def __new__(cls, template: str, /, **parts: object) -> Self:
        sentence = super().__new__(cls, _fill(template, parts, str, str))
        sentence.template = template
        sentence.parts = parts
        return sentence

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, object]]:
        return (self.template,), self.parts

    @property
    def inputs(self) -> tuple[str, ...]:
        """The inputs that the sentence names, the one at fault first."""
        return tuple(name for name, _ in _SLOT.findall(self.template) if name)

    def restate(self, label: Callable[[str], str], show: Callable[[Amount], str]) -> str:
        """Say the sentence in other labels and units.

        Parameters
        ----------
        label
            Gives the label for an input's name.
        show
            Gives the text for an `Amount`.

        Returns
        -------
        The new text.
        """
        parts = {slot: "" if isinstance(part, ForPythonOnly) else part for slot, part in self.parts.items()}
        return _fill(self.template, parts, label, show)


def _fill(
    template: str, parts: dict[str, object], label: Callable[[str], str], show: Callable[[Amount], str]
) -> str:
    def fill_slot(match: re.Match[str]) -> str:
        if match[1]:
            return label(match[1])
        part = parts.get(match[2], match[0])
        if isinstance(part, Amount):
            return show(part)
        return part.restate(label, show) if isinstance(part, Sentence) else str(part)

    return _SLOT.sub(fill_slot, template)

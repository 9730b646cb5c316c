"""The two errors that reach a user."""

from refnb.sentences import Sentence


class RefnbError(Exception):
    def __init__(self, template: str, /, **parts: object) -> None:
        self.sentence = template if isinstance(template, Sentence) else Sentence(template, **parts)
        super().__init__(self.sentence)


class InputError(RefnbError, ValueError):
    """An input is wrong. The message names it, gives its value, and says what is allowed.

    Parameters
    ----------
    template
        The message: a `Sentence`, or the template of one.
    **parts
        What fills the template's slots.

    Attributes
    ----------
    sentence
        The message as a `Sentence`.
    """


class NoSolution(RefnbError):
    """The inputs are valid, but the case has no solution. The message says why.

    Parameters
    ----------
    template
        The message: a `Sentence`, or the template of one.
    **parts
        What fills the template's slots.

    Attributes
    ----------
    sentence
        The message as a `Sentence`.
    """

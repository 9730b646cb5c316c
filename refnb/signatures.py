"""Short signatures for `help()`. Python spells out `ArrayLike` in 300 characters, for each keyword."""

import inspect
import sys


def shorten_signatures(module: str) -> None:
    """Show the functions and classes in a module's `__all__` without their type annotations.

    The annotations stay for type checkers and editors, and the docstrings say in words what each one takes.
    """
    for public in (getattr(sys.modules[module], name) for name in sys.modules[module].__all__):
        members = vars(public).values() if inspect.isclass(public) else [public]
        for function in filter(inspect.isfunction, members):
            shown = [
                item.replace(annotation=item.empty)
                for item in inspect.signature(function).parameters.values()
            ]
            function.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]

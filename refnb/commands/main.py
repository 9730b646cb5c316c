"""The `refnb` command."""

import argparse
import io
import sys
from collections.abc import Sequence

from refnb import __version__
from refnb.commands import batch, lab, serve
from refnb.errors import RefnbError

_COMMANDS = {
    "serve": (serve, "Serve the workbook's dashboards."),
    "lab": (lab, "Open JupyterLab on your own copy of the notebooks. Your work is never overwritten."),
    "batch": (batch, "Rate or size the capillary tubes in a CSV or XLSX file."),
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="refnb", description="A workbook for refrigeration design.")
    parser.add_argument("--version", action="version", version=f"refnb {__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        module.add_arguments(commands.add_parser(name, help=summary, description=summary))
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console that lacks a character, such as one in a folder's name, must not stop the command.
        sys.stdout.reconfigure(errors="replace")
    try:
        return _COMMANDS[args.command][0].run(args)
    except RefnbError as error:
        print(f"refnb {args.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nStopped.", file=sys.stderr)
        return 130

"""`python -m refnb`, for where the `refnb` command is not on the path."""

from refnb.commands.main import main

if __name__ == "__main__":
    raise SystemExit(main())

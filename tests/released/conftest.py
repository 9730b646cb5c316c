from pathlib import Path

# What a release left behind is data for these tests, and not tests of its own.
collect_ignore = [path.parent.name for path in Path(__file__).parent.glob("*/program.py")]

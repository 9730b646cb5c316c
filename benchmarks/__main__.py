"""Runs each benchmark, or those named, in a process of its own. Exits 1 if any misses a target."""

import subprocess
import sys
from pathlib import Path

subprocess.run([sys.executable, "-m", "refnb.capillary.compiler"], check=True)
names = sys.argv[1:] or sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))
missed = []
for name in names:
    print(f"\n== {name} ==", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
        missed.append(name)
sys.exit(f"\nMissed a target: {', '.join(missed)}" if missed else 0)

"""Compiles the kernels and keeps them on disk, unless they are there already."""

import sys

from refnb.capillary.compiler import compile_now

try:
    compile_now()
except KeyboardInterrupt:
    sys.exit(130)

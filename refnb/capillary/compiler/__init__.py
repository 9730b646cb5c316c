"""When and where the kernels of `model` are compiled. None of this is public.

`running` calls a kernel, compiled or not. `switch` decides which, with `machine_code` from the `store`.
"""

from refnb.capillary.compiler.switch import before_long_work, compile_now, load, never_compile_here

__all__ = ["before_long_work", "compile_now", "load", "never_compile_here"]

"""The homogeneous model: all that numba compiles, and nothing else.

Read it from `solver` down: `shot`, `march`, then `flow`, `heat`, `suction` and `closures`.
"""

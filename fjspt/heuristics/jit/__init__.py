"""Turns plain Python functions into machine code, and keeps that code. Nothing here knows of scheduling.

Only `compiling` and `lowering` import Numba, and a process that finds its kernels in the cache imports neither.
"""

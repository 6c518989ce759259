"""Keeps NumPy's linear algebra to one thread in the processes that are ours.

Our matrices are small. Its extra threads would only spin, on the cores that searches and studies need.
"""

import os

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


def use_one_thread() -> None:
    """Call before NumPy is imported. What the user has set stays."""
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)

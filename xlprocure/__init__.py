"""Procurement planning for buyers whose suppliers deliver only part of what is ordered.

The names in `__all__` are the public Python interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from xlprocure.errors import InfeasibleError, InputError, TimeLimitError, XlprocureError

if TYPE_CHECKING:
    from xlprocure.api.functions import Vary, compare, fit, plan, simulate, sweep
    from xlprocure.api.loading import Input, example, load
    from xlprocure.api.results import ComparisonResult, FitResult, PlanResult, SimulationResult, SweepResult

__version__ = "0.1.0"
__all__ = [
    "ComparisonResult",
    "FitResult",
    "InfeasibleError",
    "Input",
    "InputError",
    "PlanResult",
    "SimulationResult",
    "SweepResult",
    "TimeLimitError",
    "Vary",
    "XlprocureError",
    "compare",
    "example",
    "fit",
    "load",
    "plan",
    "simulate",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The interface loads on first use: commands and buttons should not wait for pandas."""
        if name not in __all__:
            raise AttributeError(f"module 'xlprocure' has no attribute '{name}'")
        parts = (import_module(f"xlprocure.api.{part}") for part in ("loading", "results", "functions"))
        return next(getattr(part, name) for part in parts if hasattr(part, name))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

"""Results as data that any JSON reader takes."""

import math
from collections.abc import Mapping
from typing import Any

from xlprocure.errors import Fault


def finite(data: Any) -> Any:
    """A copy in dicts, lists and plain numbers, with None for a number that is infinite or not known.

    Numbers keep 12 significant digits: the rest is the rounding error of sums.
    """
    if isinstance(data, Mapping):
        return {key: finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [finite(value) for value in data]
    if isinstance(data, float):
        return float(f"{data:.12g}") + 0.0 if math.isfinite(data) else None  # adding 0 turns -0.0 into 0.0
    return data


def fault_json(fault: Fault) -> dict[str, str | None]:
    sheet, cell = (fault.place.sheet, fault.place.cell or None) if fault.place else (None, None)
    return {"message": fault.message, "remedy": fault.remedy, "sheet": sheet, "cell": cell}

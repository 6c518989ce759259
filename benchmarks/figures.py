"""A measured figure, and how it stands against its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    label: str
    value: float
    unit: str
    target: float | None = None  # the value should stay under it

    def __str__(self) -> str:
        shown = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        verdict = ""
        if self.target is not None:
            verdict = f" (under {self.target:,g}: {'met' if self.value < self.target else 'MISSED'})"
        return f"{self.label}: {shown} {self.unit}".rstrip() + verdict

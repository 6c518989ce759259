"""Procurement planning for buyers whose suppliers deliver only part of what is ordered."""

__version__ = "0.1.0"

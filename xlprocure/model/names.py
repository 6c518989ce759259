"""Matching names as people type them."""

import difflib
import unicodedata
from collections.abc import Iterable


def name_key(name: str) -> str:
    """What two spellings of one name share, whatever their case, spacing or Unicode form.

    Punctuation and accents count: Sea Bright and Sea-Bright may well be two suppliers.
    """
    visible = "".join(c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf")
    return " ".join(visible.casefold().split())


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that was most likely meant, if any is close."""
    by_key = {name_key(candidate): candidate for candidate in candidates}
    matches = difflib.get_close_matches(name_key(name), by_key, n=1, cutoff=0.6)
    return by_key[matches[0]] if matches else None

"""The "did you mean" of error messages."""

import difflib
from collections.abc import Iterable


def nearest(word: str, valid: Iterable[str]) -> str:
    """A sentence that suggests the valid word nearest to `word`, or else lists the valid ones."""
    by_folded = {name.casefold(): name for name in valid}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.55)
    close = close or [name for name in by_folded if len(word) > 2 and word.casefold() in name]
    if close:
        return f"Did you mean {by_folded[close[0]]!r}?"
    names = list(by_folded.values())
    return f"Choose from: {', '.join(names[:40])}{', …' if len(names) > 40 else ''}." if names else ""

"""The fonts of a PDF, and the characters that none of them has."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typst import Fonts

_MOST_NAMED = 12
# The reports' own signs. Typst's fonts have them, which the tests check, so no run needs to try them.
_USUAL = "°±²³·×Δη–“”⁴−"


@dataclass(frozen=True)
class Choice:
    """`missing` are the characters that print as empty boxes."""

    fonts: "Fonts"
    missing: str = ""

    def warning(self, path: str) -> str:
        """Empty if everything prints."""
        if not self.missing:
            return ""
        named = [f"{c} (U+{ord(c):04X})" if c.isprintable() else f"U+{ord(c):04X}" for c in self.missing]
        more = f" and {len(named) - _MOST_NAMED} more" * (len(named) > _MOST_NAMED)
        return (
            f"{path} shows empty boxes for {', '.join(named[:_MOST_NAMED])}{more}: no font on this machine has "
            "them. Install one that has, such as Noto (on Debian: fonts-noto and fonts-noto-cjk), or write the "
            "text without them. Then run `sunledger report --force`, or make the period's report again."
        )


def fonts_for(text: str) -> Choice:
    """Typst's own fonts where they suffice, as for Latin, Greek and Cyrillic: a PDF is then alike everywhere."""
    unusual = (c for c in dict.fromkeys(text) if not (" " <= c <= "~" or c.isspace() or c in _USUAL))
    lacking = [c for c in unusual if not _prints(c, _own())]
    if not lacking:
        return Choice(_own())
    fonts = _installed()
    return Choice(fonts, "".join(c for c in lacking if not _prints(c, fonts)))


@cache
def _own() -> "Fonts":
    from typst import Fonts

    return Fonts(include_system_fonts=False)


@cache
def _installed() -> "Fonts":
    """The search reads the head of every font on the machine, so a process does it once."""
    from typst import Fonts

    return Fonts()


@cache
def _prints(character: str, fonts: "Fonts") -> bool:
    """Typst sets an empty box without a word, except in PDF/A, which forbids it."""
    import typst

    try:
        typst.compile(
            b"#sys.inputs.text", font_paths=fonts, sys_inputs={"text": character}, pdf_standards="a-2b"
        )
    except typst.TypstError as error:
        return "could not be displayed" not in error.message
    return True

"""Numbers as people write them: with a decimal point or comma, and thousands set off or not."""

import math
import re
import unicodedata

from idaes_filmevap.errors import CaseError

# Spaces and apostrophes can only set off thousands. Points and commas are sorted out by `interpretations`.
NUMERAL = r"[+-]?(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])[0-9.,]*|[.,]?[0-9][0-9.,]*)(?:[eE][+-]?[0-9]+)?"
LONGEST_VALUE = 100

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("·∙⋅•×", "*")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"’": "'", "⁻": "^-", "∕": "/"}
)
_RAISED_AFTER_DIGIT = re.compile(r"(?<=[0-9])(?=[⁰¹²³⁴-⁹¼-¾⅐-⅞])")
_NUMERAL = re.compile(NUMERAL)
_GRAMMARS = {
    decimal: re.compile(
        rf"[+-]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]{{1,3}}(?:[ '][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}})"  # Indian grouping: 1,50,000
        rf"(?:[{decimal}][0-9]*)?(?:[eE][+-]?[0-9]+)?"
    )
    for decimal, group in (".,", ",.")
}


def tidy(text: str) -> str:
    """Replace typographic signs, raised digits and every kind of space by their plain forms."""
    if not text.isascii():
        # Without the caret, 10³ would become 103.
        text = _RAISED_AFTER_DIGIT.sub("^", text)
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return " ".join(text.split())


def quoted(value: object) -> str:
    """Show a user's value in a message: on one line, and cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of so many digits"
    text = "".join(sign if sign.isprintable() else " " for sign in str(value)[:61])
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def interpretations(numeral: str) -> dict[str, float]:
    """The value of a tidy numeral under each decimal mark, "." or ",", that it can be read with."""
    if len(numeral) > LONGEST_VALUE or not _NUMERAL.fullmatch(numeral):
        return {}
    digits = numeral.replace(" ", "").replace("'", "")
    return {
        decimal: float(digits.replace(group, "").replace(decimal, "."))
        for decimal, group in (".,", ",.")
        if _GRAMMARS[decimal].fullmatch(numeral)
    }


def read_numeral(numeral: str) -> float:
    """Read a tidy numeral that stands alone. A single point is a decimal point, as it is in TOML."""
    values = interpretations(numeral)
    if not values:
        raise CaseError(f"{quoted(numeral)} is not a number; write one such as 1.5")
    if "," in numeral and len(set(values.values())) > 1:
        raise CaseError(
            f"{quoted(numeral)} is ambiguous: the comma may set off thousands or decimals; "
            f"write {values['.']:.12g} or {values[',']:.12g}"
        )
    return finite(values["."] if "." in values else values[","])


def finite(number: float) -> float:
    """Return the number as a float, refusing nan, infinity and whatever overflows."""
    try:
        if math.isfinite(number):
            return float(number)
    except OverflowError:
        pass
    raise CaseError("the number is too large, or is not a number; write an ordinary one such as 1.5")

"""float64 numbers as text, with nothing lost in either direction."""

import math
import re
from decimal import Decimal

from numeric.errors import InputError
from numeric.exact import exact
from numeric.value import nearest_float

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "#num!", "#div/0!", "#value!", "null", "none", "."}


def read_float(text: str, name: str) -> float:
    """The float64 nearest to a decimal, a fraction or C's hexadecimal. A missing value is nan."""
    text = text.strip()
    if text.lower() in _MISSING:
        return math.nan
    if re.match(r"[-+]?0x", text, re.IGNORECASE):
        try:
            return float.fromhex(text)
        except (ValueError, OverflowError):
            raise InputError(f"{name} = {text[:60]!r} is not a float64 in hexadecimal") from None
    if re.fullmatch(r"[-+]?[\d.]+e[-+]?\d{4,}", text, re.IGNORECASE | re.ASCII) and text.count(".") < 2:
        return float(text)  # it overflows or underflows, whatever the limit on exact exponents
    return nearest_float(exact(text, name))


def in_full(x: float) -> str:
    """Every decimal digit of `x`, so that an exact reader and a float64 reader get the same number."""
    if not math.isfinite(x):
        return str(x)
    return str(int(x)) if x.is_integer() and abs(x) < 1e21 else str(Decimal(x)).lower()


def significant_digits(text: str) -> int:
    """How many digits a decimal was printed with. Hexadecimal counts as all 17."""
    if "x" in text.lower():
        return 17
    return len(re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0"))

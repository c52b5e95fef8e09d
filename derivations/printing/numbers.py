"""Exact numbers as decimals. A written tree holds a typed 0.05 as the rational 1/20."""

from decimal import Decimal

import sympy as sp


def decimal_parts(number: sp.Rational) -> tuple[str, int] | None:
    """The size of `number` as digits and a power of ten, or None if its decimal never ends.

    The power is 0 unless it saves a long run of zeros.
    """
    twos = (number.q & -number.q).bit_length() - 1
    fives = sp.multiplicity(5, number.q) if number.q % 5 == 0 else 0
    if 5**fives << twos != number.q:
        return None
    places = max(twos, fives)
    # Decimal has no limit on the digits of an integer, as str has.
    scaled = str(Decimal(abs(number.p) * 10**places // number.q))
    digits = scaled.rstrip("0") or "0"
    exponent = len(scaled) - 1 - places
    if exponent < -4 or exponent - len(digits) >= 9:
        return f"{digits[0]}.{digits[1:]}".rstrip("."), exponent
    scaled = scaled.rjust(places + 1, "0")
    return (f"{scaled[:-places]}.{scaled[-places:]}" if places else scaled), 0


def looks_typed_in_decimals(expr: sp.Basic) -> bool:
    """Whether a formula of unknown origin reads best with 0.5 or with 1/2. One formula has one style."""
    numbers = [number for number in expr.atoms(sp.Rational) if number.q > 1]
    if not all(map(decimal_parts, numbers)):
        return False
    if any(number.q % 5 == 0 for number in numbers):
        return True
    if all(number.q <= 8 for number in numbers) and any(abs(number.p) > 10 for number in numbers):
        return True
    is_arithmetic = not expr.is_Atom and not expr.atoms(sp.Symbol, sp.NumberSymbol, sp.Function)
    return is_arithmetic and all(power.exp.is_Integer for power in expr.atoms(sp.Pow))

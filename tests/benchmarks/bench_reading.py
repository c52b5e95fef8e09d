"""The reader's speed beside sympy's parse_expr, and how it grows with the text. Run it as a script."""

from collections.abc import Callable
from time import process_time

from sympy.core.cache import clear_cache
from sympy.parsing.sympy_parser import parse_expr

from derivations.reading import read_expression

FORMULAS = [
    "1 - exp(-x)",
    "a/(a+b)*(1-exp(-(a+b)*T))",
    "Integral(exp(-c*t-a/b*(exp(b*t)-1)),(t,0,oo))",
    "Sum(exp(-m)*m**j/factorial(j),(j,0,d))",
    "sqrt(pi/b)/2*exp(a**2/(4*b))*erfc(a/(2*sqrt(b)))",
]


def milliseconds(read: Callable[[str], object], texts: list[str], repeats: int) -> float:
    """The least CPU time a text, with sympy's cache emptied before each pass."""
    times = []
    for _ in range(repeats):
        clear_cache()
        start = process_time()
        for text in texts:
            read(text)
        times.append(process_time() - start)
    return 1000 * min(times) / len(texts)


if __name__ == "__main__":
    ours = milliseconds(read_expression, FORMULAS, 30)
    peer = milliseconds(lambda text: parse_expr(text, evaluate=False), FORMULAS, 30)
    print(f"a formula: {ours:.2f} ms, {ours / peer:.2f} times parse_expr(evaluate=False)")
    short, long = (milliseconds(read_expression, ["+".join([FORMULAS[1]] * n)], 5) for n in (38, 380))
    print(f"ten times the text: {long / short:.1f} times as long")

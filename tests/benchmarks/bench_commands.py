"""How long the commands take from a cold start, as multiples of `python -c "import sympy"`."""

import statistics
import subprocess
import sys
import time

DERIVE = [sys.executable, "-m", "derivations"]
# Each command, how often to run it, and the ratio that it should stay under.
COMMANDS = [
    (["--help"], 7, 0.5),
    (["eval", "gompertz.risk", "t=79.25", "a=5e-5", "b=0.09"], 7, 2),
    (["eval", "1 - exp(-x)", "x=1e-60"], 7, 2),
    (["eval", "exponential.risk", "rate=0.0975/month", "t=1year"], 7, 2),
    (["verify"], 1, 60),
]


def seconds(command):
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    for arguments, runs, target in COMMANDS:
        peer = statistics.median(seconds([sys.executable, "-c", "import sympy"]) for _ in range(7))
        ours = statistics.median(seconds([*DERIVE, *arguments]) for _ in range(runs))
        print(f"{ours / peer:6.2f} (target under {target}; {ours:.2f} s)  derive {' '.join(arguments)}")

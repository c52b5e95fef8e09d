"""The survival table beside statsmodels and lifelines, and `derive estimate` on large files.

    python tests/benchmarks/bench_estimators.py [table] [files]

Times are CPU times; each peer is the best of several runs, taken in turn with ours.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from numeric import survival_table

COLUMNS = "time at_risk events survival survival_se cumulative_hazard cumulative_hazard_se"


def study(size, decimals):
    random = np.random.default_rng(0)
    failure, censoring = random.exponential(1000, size), random.exponential(2000, size)
    return np.minimum(failure, censoring).round(decimals), (failure <= censoring).astype(int)


def ours(times, events):
    table = survival_table(times, events)
    return [table[name] for name in COLUMNS.split()][3]  # Columns are lazy, so each must be asked for.


def compare_tables():
    from lifelines import KaplanMeierFitter
    from statsmodels.duration.survfunc import SurvfuncRight

    tools = {
        "ours": ours,
        "statsmodels": lambda *data: SurvfuncRight(*data).surv_prob,
        "lifelines": lambda *data: KaplanMeierFitter().fit(*data).survival_function_.to_numpy().ravel(),
    }
    print("10^6 rows (targets: 1.3 times statsmodels, 8 times lifelines)")
    for label, decimals in (("distinct times", 12), ("two decimals", 2), ("whole days", 0)):
        data, best, last = study(10**6, decimals), dict.fromkeys(tools, np.inf), {}
        for _ in range(5):
            for name, tool in tools.items():
                start = time.process_time()
                last[name] = tool(*data)[-1]
                best[name] = min(best[name], time.process_time() - start)
        np.testing.assert_allclose(list(last.values()), last["ours"], rtol=1e-8, atol=1e-14)
        peers = (f"{name} {best[name] / best['ours']:5.1f} times" for name in list(tools)[1:])
        print(f"  {label:15} {1000 * best['ours']:4.0f} ms", *peers, sep="   ")


def run_on_file(size, decimals, folder):
    path = Path(folder) / "study.csv"
    with path.open("w") as file:
        file.write("id,time,event\n")
        times, events = study(size, decimals)
        for first in range(0, size, 10**5):
            rows = zip(
                times[first : first + 10**5].tolist(), events[first : first + 10**5].tolist(), strict=True
            )
            file.writelines(f"{i},{t},{e}\n" for i, (t, e) in enumerate(rows, first))
    del times, events
    command = [sys.executable, "-m", "derivations", "estimate", path, "--time", "time", "--event", "event"]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20  # Linux counts in KiB.


def compare_files():
    print("derive estimate on a CSV (targets: under 2 GiB, and about 10 times the time)")
    with tempfile.TemporaryDirectory() as folder:
        for label, decimals in (("distinct times", 12), ("whole days", 0)):
            (small, _), (large, memory) = (run_on_file(size, decimals, folder) for size in (10**6, 10**7))
            times = f"10^6: {small:.1f} s   10^7: {large:.1f} s ({large / small:.1f} times)"
            print(f"  {label:15} {times}, {memory:.2f} GiB")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("files", "table"):
        {"table": compare_tables, "files": compare_files}[part]()

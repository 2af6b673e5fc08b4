"""Time and peak memory of `hfctab batch`, beside pandas reading and writing the same columns.

python benchmarks/batch.py [--rows 1000000] [--repeats 3] [--long 10000000]    (Linux)
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OURS = """
import sys
from hfctab._cli import main
sys.exit(main(["batch", "R410A", sys.argv[1], "--outputs", "h,rho", "-o", sys.argv[2]]))
"""
PANDAS = """
import sys, pandas, hfctab
log = pandas.read_csv(sys.argv[1])
state = hfctab.Fluid("R410A").state(p=log["p [bar]"].to_numpy() * 1e5, T=log["T [degC]"].to_numpy() + 273.15)
log.assign(h=state.h, rho=state.rho).to_csv(sys.argv[2], index=False, float_format="%.10g")
"""


def write_log(path: Path, rows: int) -> None:
    """A time stamp, and a pressure and temperature drawn evenly from a cycle's range."""
    uniform = random.Random(0).uniform
    lines = [
        f"2026-03-01 12:{i // 60 % 60:02}:{i % 60:02},{uniform(2, 35):.3f},{uniform(-30, 90):.2f}\n"
        for i in range(50_000)
    ]
    with path.open("w") as log:
        log.write("time,p [bar],T [degC]\n")
        for start in range(0, rows, len(lines)):
            log.writelines(lines[: rows - start])


def measure(program: str, log: Path) -> tuple[float, float]:
    """The wall seconds and the peak resident megabytes of a new process."""
    start = time.perf_counter()
    command = [sys.executable, "-P", "-c", program, str(log), str(log.with_name("out.csv"))]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        messages = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(messages)
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def report(label: str, rows: int, runs: list[tuple[float, float]]) -> float:
    seconds, megabytes = map(statistics.median, zip(*runs, strict=True))
    print(f"{label:<13}{rows:>11,} rows {seconds:7.1f} s {megabytes:6.0f} MB")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--long", type=int, default=10_000_000, help="rows of the memory check; 0 skips it")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        write_log(log, options.rows)
        runs = [(measure(OURS, log), measure(PANDAS, log)) for _ in range(options.repeats)]
        ours = report("hfctab batch", options.rows, [run[0] for run in runs])
        peer = report("pandas", options.rows, [run[1] for run in runs])
        print(f"pandas takes {peer / ours:.2f} times as long")
        if options.long:
            write_log(log, options.long)
            report("hfctab batch", options.long, [measure(OURS, log)])


if __name__ == "__main__":
    main()

"""Time a statement in a fresh process, where its memory can be told apart. Linux only."""

import subprocess
import sys
from typing import NamedTuple

_PROGRAM = """
import pathlib, time, warnings
warnings.simplefilter("ignore")
def megabytes(field):
    lines = pathlib.Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024
{setup}
before, start = megabytes("VmRSS"), time.perf_counter()
{statement}
print(time.perf_counter() - start, megabytes("VmHWM"), megabytes("VmHWM") - before)
"""


class Cost(NamedTuple):
    seconds: float
    peak: float  # MB, of the whole process
    added: float  # MB, over what the set-up left


def isolated(setup: str, statement: str) -> Cost:
    program = _PROGRAM.format(setup=setup, statement=statement)
    done = subprocess.run([sys.executable, "-c", program], check=True, stdout=subprocess.PIPE)
    return Cost(*map(float, done.stdout.split()))

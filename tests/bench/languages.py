"""Times calls on wa from Python. Its arguments are the roads and the events."""

import os
import subprocess
import sys
from typing import Callable

import geopandas
import pandas

import lnet


def cpu(job: str, call: Callable[[], object]) -> None:
    """The best of three, with the time of the programs."""
    seconds = []
    for _ in range(3):
        start = sum(os.times()[:4])
        call()
        seconds.append(sum(os.times()[:4]) - start)
    print(f"| Python: {job} | {min(seconds):.2f} |")


def k_function(roads: object, events: object) -> object:
    return lnet.build(roads, events, quiet=True, threads=1).kfunc(**flags).table("kfunc")


flags = {"r_max": 1000, "quiet": True, "threads": 1}
files = sys.argv[1:]
pipe = 'lnet-build -q --threads 1 "$@" | lnet-kfunc -q --threads 1 --r-max 1000 --csv'
cpu("the pipe itself", lambda: subprocess.check_output(["sh", "-c", pipe, "sh", *files]))
cpu("from paths", lambda: k_function(*files))
frames = geopandas.read_file(files[0]), pandas.read_csv(files[1])
cpu("from data frames", lambda: k_function(*frames))
built = lnet.build(*files, quiet=True)
cpu("the edges, with geometry", lambda: built.table("edges"))

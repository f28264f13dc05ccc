"""Prints a document of simulated accidents whose rate depends on yearly traffic and daily rain.

    changing.py SEED DAYS SPELLS ROADS

The log rate has noise of the spread DAYS from day to day, SPELLS over some ten days, and ROADS from
road to road. Its coefficients are 0.6 for log traffic, 0.2 for rain, and 0.25 more on fast roads.
"""

import datetime
import json
import math
import random
import sys

from draws import poisson

SIDE, BLOCK, YEARS = 12, 100, range(2021, 2024)


def simulate(seed: int, days: float, spells: float, roads: float) -> dict[str, object]:
    rng = random.Random(seed)
    vertices = range(SIDE * SIDE)
    ends = [(v, v + 1) for v in vertices if (v + 1) % SIDE] + [
        (v, v + SIDE) for v in vertices[:-SIDE]
    ]
    fast = [int(rng.random() < 0.3) for _ in ends]
    usual = [rng.lognormvariate(0, 0.8) for _ in ends]
    traffic = {year: [1000 * u * rng.lognormvariate(0, 0.2) for u in usual] for year in YEARS}
    own = [rng.lognormvariate(0, roads) for _ in ends]
    rates = {
        (year, rain): [
            5e-5 * t**0.6 * o * math.exp(rain * (0.2 + 0.25 * f)) * 3
            for t, o, f in zip(traffic[year], own, fast)
        ]
        for year in YEARS
        for rain in (0, 1)
    }
    dates, rains, edges, times = [], [], [], []
    day, rain, spell = datetime.date(YEARS[0], 1, 1), 0, rng.gauss(0, spells)
    while day.year in YEARS:
        season = math.cos(2 * math.pi * day.month / 12)
        if rng.random() < 0.4:
            rain = int(rng.random() < 0.35 + 0.2 * season)
        spell = 0.9 * spell + rng.gauss(0, spells * math.sqrt(1 - 0.9**2))
        weights = rates[day.year, rain]
        count = poisson(rng, sum(weights) * math.exp(0.2 * season + spell + rng.gauss(0, days)))
        edges += rng.choices(range(len(ends)), weights, k=count)
        times += [str(day)] * count
        dates.append(str(day))
        rains.append(rain)
        day += datetime.timedelta(1)
    return {
        "vertices": {
            "x": [BLOCK * (v % SIDE) for v in vertices],
            "y": [BLOCK * (v // SIDE) for v in vertices],
        },
        "edges": {
            "from": [e[0] for e in ends],
            "to": [e[1] for e in ends],
            "length": [BLOCK] * len(ends),
            "fast": fast,
        }
        | {f"aadt_{year}": values for year, values in traffic.items()},
        "events": {
            "edge": edges,
            "offset": [rng.uniform(1, BLOCK - 1) for _ in edges],
            "time": times,
        },
        "series": {"date": dates, "rain": rains},
    }


if __name__ == "__main__":
    print(json.dumps({"lnet": 1, "tables": simulate(int(sys.argv[1]), *map(float, sys.argv[2:]))}))

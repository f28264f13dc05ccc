"""Simulates a grid whose traffic changes by year, with works at 25 junctions on 2020-01-01.

    traffic_years.py SEED RATIO TRAFFIC SNOW FOLDER

It writes roads.csv, events.csv, works.csv and snow.csv. Accidents run from 2017 to 2022, and follow
traffic to the power 0.6. The works multiply their junctions' accidents by RATIO, and the traffic on
their arms by TRAFFIC. Each centimetre of snow adds SNOW to the logarithm of the day's rate, and
2017 to 2019 have three times as many snowy days as the other years from 2000 on.
"""

import math
import random
import sys
from datetime import date, timedelta
from pathlib import Path

from draws import poisson

SIDE, BLOCK, POWER, WORKS, YEARS = 20, 200, 0.6, 2020, range(2017, 2023)

Node = tuple[int, int]
Edge = tuple[Node, Node]


def snowfall(rng: random.Random) -> dict[date, float]:
    days = (date(2000, 1, 1) + timedelta(at) for at in range(8401))
    return {
        day: rng.randint(1, 10)
        * (day.month in (1, 2, 3, 12) and rng.random() < (0.6 if day.year in YEARS[:3] else 0.2))
        for day in days
    }


def yearly_traffic(rng: random.Random) -> dict[Edge, dict[int, float]]:
    """Each street has its own level, and grows at its own pace."""
    traffic = {}
    for street in range(SIDE):
        for step in (1, -1):
            level, growth = rng.lognormvariate(7.5, 1.0), rng.gauss(0.02, 0.05)
            for at in range(-1, SIDE):
                own = level * rng.lognormvariate(0, 0.3)
                start, end = (at, street)[::step], (at + 1, street)[::step]
                traffic[(start[0], start[1]), (end[0], end[1])] = {
                    year: own * math.exp(growth * (year - WORKS)) for year in YEARS
                }
    return traffic


def simulate(seed: int, ratio: float, change: float, slope: float, folder: Path) -> None:
    rng = random.Random(seed)
    snow, traffic = snowfall(rng), yearly_traffic(rng)
    days = {year: [day for day in snow if day.year == year] for year in YEARS}
    weights = {year: [math.exp(slope * snow[day]) for day in days[year]] for year in YEARS}
    arms = {
        (x, y): [edge for edge in traffic if (x, y) in edge]
        for x in range(SIDE)
        for y in range(SIDE)
    }
    risks = {site: rng.lognormvariate(-0.125, 0.5) for site in [*arms, *traffic]}
    counts = dict.fromkeys(arms, 0)
    treated: list[Node] = []
    events = ["x,y,date"]
    for year in YEARS:
        if year == WORKS:
            treated = sorted(counts, key=lambda node: -counts[node] - rng.random())[:25]
        for edge in {edge for node in treated for edge in arms[node]}:
            traffic[edge][year] *= change
        weather = sum(weights[year]) / len(weights[year])
        places: list[tuple[float, float]] = []
        for node, own in arms.items():
            entering = sum(traffic[edge][year] for edge in own) / 2
            count = poisson(
                rng,
                weather
                * risks[node]
                * (entering / 5000) ** POWER
                * (ratio if node in treated else 1),
            )
            counts[node] += count
            places += [node] * count
        for (start, end), by_year in traffic.items():
            for _ in range(
                poisson(rng, 0.3 * weather * risks[start, end] * (by_year[year] / 2500) ** POWER)
            ):
                along = rng.uniform(0.125, 0.875)
                places.append(
                    (start[0] + along * (end[0] - start[0]), start[1] + along * (end[1] - start[1]))
                )
        for (x, y), day in zip(places, rng.choices(days[year], weights[year], k=len(places))):
            events.append(f"{x * BLOCK:.1f},{y * BLOCK:.1f},{day}")
    roads = [
        f'"LINESTRING({a * BLOCK} {b * BLOCK},{c * BLOCK} {d * BLOCK})",'
        + ",".join(f"{value:.0f}" for value in by_year.values())
        for ((a, b), (c, d)), by_year in traffic.items()
    ]
    for name, lines in {
        "roads": ["wkt," + ",".join(f"aadt_{year}" for year in YEARS), *roads],
        "events": events,
        "works": [
            "wkt,date",
            *(f"POINT({x * BLOCK} {y * BLOCK}),{WORKS}-01-01" for x, y in treated),
        ],
        "snow": ["date,snow", *(f"{day},{depth}" for day, depth in snow.items())],
    }.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")


simulate(
    int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4]), Path(sys.argv[5])
)

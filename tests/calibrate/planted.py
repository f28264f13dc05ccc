"""Simulates three years on a grid, with outliers planted at 12 junctions and on 12 sections.

    planted.py roads > roads.csv
    planted.py events SEED RATIO MEAN SPREAD > events.csv
    planted.py score SEED RATIO MEAN SPREAD < document       the output of lnet-risk | lnet-hotspots

MEAN is the count at a usual junction, and on a usual 160 m of street. Like places differ by a
lognormal factor, with SPREAD as the standard deviation of its logarithm. An outlier has RATIO times
its like.
"""

import json
import math
import random
import sys
from collections import defaultdict
from collections.abc import Iterator

from draws import poisson

SIDE, BLOCK, RADIUS, STEP, PLANTED, SECTION = 16, 300, 20, 10, 12, 160

Step = tuple[int, int]  # the middle of ten metres of road


def traffic(street: int) -> float:
    return 8000.0 if street % 5 == 3 else 3000.0 if street % 2 == 0 else 1500.0


def print_roads() -> None:
    print("wkt,aadt")
    for street in range(SIDE):
        for at in range(SIDE - 1):
            a, b, c = at * BLOCK, (at + 1) * BLOCK, street * BLOCK
            print(f'"LINESTRING({a} {c},{b} {c})",{traffic(street)}')
            print(f'"LINESTRING({c} {a},{c} {b})",{traffic(street)}')


class Town:
    """The true rate of each step, that of its like, and the steps of each planted place."""

    def __init__(self, rng: random.Random, ratio: float, mean: float, spread: float) -> None:
        self.like: dict[Step, float] = {}
        self.rate: dict[Step, float] = {}
        junctions, blocks = [], []
        arms = range(STEP // 2 - RADIUS, RADIUS, STEP)
        for i in range(SIDE):
            for j in range(SIDE):
                x, y = i * BLOCK, j * BLOCK
                steps = [(x + d, y) for d in arms] + [(x, y + d) for d in arms]
                steps = [
                    step for step in steps if 0 <= min(step) and max(step) <= (SIDE - 1) * BLOCK
                ]
                self.add(rng, spread, steps, mean * ((traffic(i) + traffic(j)) / 6000) ** 0.6 / 8)
                junctions += [steps] if len(steps) == 8 else []
                if i + 1 < SIDE:
                    along = range(x + RADIUS + STEP // 2, x + BLOCK - RADIUS, STEP)
                    for steps in [(d, y) for d in along], [(y, d) for d in along]:
                        self.add(
                            rng, spread, steps, mean * (traffic(j) / 3000) ** 0.6 * STEP / SECTION
                        )
                        first = rng.randrange(len(steps) - SECTION // STEP + 1)
                        blocks.append(steps[first:first + SECTION // STEP])
        self.planted = [rng.sample(junctions, PLANTED), rng.sample(blocks, PLANTED)]
        for steps in sum(self.planted, []):
            self.rate |= {step: ratio * self.like[step] for step in steps}

    def add(self, rng: random.Random, spread: float, steps: list[Step], like: float) -> None:
        factor = rng.lognormvariate(-(spread**2) / 2, spread)
        self.like |= dict.fromkeys(steps, like)
        self.rate |= dict.fromkeys(steps, like * factor)


def print_events(town: Town, rng: random.Random) -> None:
    print("x,y,date")
    for (x, y), rate in town.rate.items():
        for _ in range(poisson(rng, rate)):
            shift = rng.uniform(-STEP / 2, STEP / 2)
            place = (x + shift, y) if y % BLOCK == 0 else (x, y + shift)
            print(
                f"{place[0]:.2f},{place[1]:.2f},{rng.randint(2021, 2023)}-{rng.randint(1, 12):02}"
            )


def overlaps(tables: dict, name: str) -> Iterator[tuple[int, Step, float]]:
    """Each row of a table of stretches, with each step that it meets and their common length."""
    table, edges, vertices = tables[name], tables["edges"], tables["vertices"]
    for row, (edge, start, end) in enumerate(zip(table["edge"], table["start"], table["end"])):
        a, b = (
            (vertices["x"][v], vertices["y"][v]) for v in (edges["from"][edge], edges["to"][edge])
        )
        for at in range(int(start // STEP) * STEP, math.ceil(end), STEP):
            x, y = (
                round(a[k] + (b[k] - a[k]) * (at + STEP / 2) / edges["length"][edge])
                for k in (0, 1)
            )
            yield row, (x, y), min(end, at + STEP) - max(start, at)


def print_scores(town: Town, tables: dict) -> None:
    """For junctions and then sections, at the listed site with most of each: the forecast over the
    truth, and the chance that the interval holds a later count. Then the map's forecast over the
    truth, on the planted road itself. Last, of all sites with a chance of excess of 0.9 or more,
    the share that truly have one.
    """
    forecast: dict[Step, float] = defaultdict(float)
    for row, step, length in overlaps(tables, "lixels"):
        forecast[step] += tables["lixels"]["risk"][row] * length
    sites = tables["hotspots"]
    truth = [0.0] * len(sites["rank"])
    holders: dict[Step, list[int]] = defaultdict(list)
    for row, step, length in overlaps(tables, "hotspots_lines"):
        site = tables["hotspots_lines"]["row"][row]
        truth[site] += town.rate[step] * length / STEP
        holders[step].append(site)
    scores = []
    for places in town.planted:
        steps = sum(places, [])
        held = made = true = 0.0
        for place in places:
            if found := [site for step in place for site in holders[step]]:
                site = max(found, key=found.count)
                made, true = made + sites["forecast"][site], true + truth[site]
                counts = range(
                    int(sites["forecast_lower"][site]), int(sites["forecast_upper"][site]) + 1
                )
                held += sum(
                    math.exp(n * math.log(truth[site]) - truth[site] - math.lgamma(n + 1))
                    for n in counts
                )
        on_map = sum(forecast[step] for step in steps) / sum(town.rate[step] for step in steps)
        scores += [made / true, held / PLANTED, on_map]
    likely = [
        site for site, chance in enumerate(sites.get("chance_of_excess", [1])) if chance >= 0.9
    ]
    scores.append(sum(truth[site] > sites["expected"][site] for site in likely) / len(likely))
    print(json.dumps(scores))


if sys.argv[1] == "roads":
    print_roads()
else:
    generator = random.Random(int(sys.argv[2]))
    simulated = Town(generator, *map(float, sys.argv[3:]))
    if sys.argv[1] == "events":
        print_events(simulated, generator)
    else:
        print_scores(simulated, json.load(sys.stdin)["tables"])

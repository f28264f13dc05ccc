"""Simulates accidents on a grid, and works at some of its junctions, blocks or areas.

    effect_years.py roads > roads.csv
    effect_years.py SEED KIND CHOICE RATIO FOLDER     writes events.csv and works.csv

KIND is junctions, sections or areas. CHOICE is count, rate or mix. The seed also decides whether
there are three years before the works or six, and whether the rates drift.
"""

import math
import random
import sys
from pathlib import Path

from draws import poisson

SIDE, BLOCK, AFTER, RECORD, AREA = 24, 200, 3, 3, 2

# A junction is (x, y, 0), and the block east of it is (x, y, 1).
Site = tuple[int, int, int]


def traffic(street: int) -> float:
    return 8000.0 if street % 7 == 3 else 2000.0 if street % 3 == 0 else 500.0


def print_roads() -> None:
    print("wkt,aadt")
    for street in range(SIDE):
        for at in range(-1, SIDE):
            a, b, c = at * BLOCK, (at + 1) * BLOCK, street * BLOCK
            print(f'"LINESTRING({a} {c},{b} {c})",{traffic(street)}')
            print(f'"LINESTRING({c} {a},{c} {b})",{traffic(street)}')


def yearly_rates(rng: random.Random, mean: float, drift: float, years: int) -> list[float]:
    """A site's risk wanders, by `drift` a year in its logarithm, and all fall by 4% a year."""
    wander = rng.gauss(0, drift / 0.6)
    rates = []
    for year in range(years):
        wander = 0.8 * wander + rng.gauss(0, drift)
        rates.append(mean * math.exp(wander) * 0.96**year)
    return rates


def places_of(kind: str) -> dict[str, list[Site]]:
    """The places that could be treated, by their shapes."""
    places = {}
    for x in range(SIDE):
        for y in range(SIDE):
            east, north = x * BLOCK, y * BLOCK
            if kind == "junctions":
                places[f"POINT({east} {north})"] = [(x, y, 0)]
            elif kind == "sections":
                places[f"LINESTRING({east + 25} {north},{east + BLOCK - 25} {north})"] = [(x, y, 1)]
            elif x % AREA == 0 and y % AREA == 0:
                a, b, c, d = (
                    east - 20,
                    north - 20,
                    east + AREA * BLOCK - 20,
                    north + AREA * BLOCK - 20,
                )
                places[f"POLYGON(({a} {b},{c} {b},{c} {d},{a} {d},{a} {b}))"] = [
                    (x + i, y + j, block)
                    for i in range(AREA)
                    for j in range(AREA)
                    for block in (0, 1)
                ]
    return places


def simulate(seed: int, kind: str, choice: str, ratio: float, folder: Path) -> None:
    rng = random.Random(seed)
    before, drift = (3, 6)[seed % 2], (0.0, 0.15)[seed // 2 % 2]
    means = {
        (x, y, block): (
            0.4 * (traffic(y) / 2000) ** 0.6
            if block
            else 0.7 * ((traffic(x) + traffic(y)) / 4000) ** 0.6
        )
        * rng.lognormvariate(-0.2, 0.64)
        for x in range(SIDE)
        for y in range(SIDE)
        for block in (0, 1)
    }
    rates = {site: yearly_rates(rng, mean, drift, before + AFTER) for site, mean in means.items()}
    counts = {site: [poisson(rng, rate) for rate in rates[site][:before]] for site in means}
    places = places_of(kind)
    knowledge = {"count": 0.0, "mix": 0.5, "rate": 1.0}[choice]
    scores = {
        shape: sum(
            knowledge * RECORD * means[site] + (1 - knowledge) * sum(counts[site][-RECORD:])
            for site in sites
        )
        + rng.random() * 1e-6
        for shape, sites in places.items()
    }
    chosen = sorted(scores, key=lambda shape: -scores[shape])[: 8 if kind == "areas" else 25]
    treated = {site for shape in chosen for site in places[shape]}
    events = ["x,y,date"]
    for site, early in counts.items():
        later = [
            poisson(rng, rate * (ratio if site in treated else 1)) for rate in rates[site][before:]
        ]
        for year, count in enumerate(early + later, 2023 - before):
            for _ in range(count):
                east = site[0] * BLOCK + site[2] * rng.uniform(25, BLOCK - 25)
                events.append(f"{east:.1f},{site[1] * BLOCK},{year}-{rng.randint(1, 12):02}")
    (folder / "events.csv").write_text("\n".join(events) + "\n")
    (folder / "works.csv").write_text(
        "wkt,date\n" + "".join(f'"{shape}",2023-01-01\n' for shape in chosen)
    )


if sys.argv[1] == "roads":
    print_roads()
else:
    _, seed, kind, choice, ratio, folder = sys.argv
    simulate(int(seed), kind, choice, float(ratio), Path(folder))

"""Simulates accidents on a grid, and works at the junctions with the worst record.

    effect_years.py roads > roads.csv
    effect_years.py SEED LAW DRIFT CHOICE RATIO MEAN FOLDER     writes events.csv and works.csv
"""

import math
import random
import sys
from pathlib import Path

SIDE, BLOCK, YEARS, BEFORE, TREATED = 30, 200, 6, 3, 30


def traffic(street: int) -> float:
    return 8000.0 if street % 7 == 3 else 2000.0 if street % 3 == 0 else 500.0


def print_roads() -> None:
    print("wkt,aadt")
    for street in range(SIDE):
        for at in range(-1, SIDE):
            a, b, c = at * BLOCK, (at + 1) * BLOCK, street * BLOCK
            print(f'"LINESTRING({a} {c},{b} {c})",{traffic(street)}')
            print(f'"LINESTRING({c} {a},{c} {b})",{traffic(street)}')


def poisson(rng: random.Random, mean: float) -> int:
    count = 0
    while (mean := mean - rng.expovariate(1)) > 0:
        count += 1
    return count


def yearly_rates(rng: random.Random, law: str, drift: float, typical: float) -> list[float]:
    """A site's own risk wanders, by `drift` a year in its logarithm, and all fall by 4% a year."""
    own = rng.gammavariate(2, 0.5) if law == "gamma" else rng.lognormvariate(-0.2, 0.64)
    wander = rng.gauss(0, drift / 0.6)
    rates = []
    for year in range(YEARS):
        wander = 0.8 * wander + rng.gauss(0, drift)
        rates.append(typical * own * math.exp(wander) * 0.96**year)
    return rates


def simulate(seed: int, law: str, drift: float, choice: str, ratio: float, mean: float, folder: Path) -> None:
    rng = random.Random(seed)
    sites = [(x, y) for x in range(SIDE) for y in range(SIDE)]
    rates = {(x, y): yearly_rates(rng, law, drift, mean * ((traffic(x) + traffic(y)) / 4000) ** 0.6) for x, y in sites}
    counts = {site: [poisson(rng, rate) for rate in rates[site][:BEFORE]] for site in sites}
    rng.shuffle(sites)
    treated = sorted(sites, key=lambda site: -sum(counts[site][-1 if choice == "last" else 0 :]))[:TREATED]
    events = ["x,y,date"]
    for x, y in sites:
        later = [poisson(rng, rate * (ratio if (x, y) in treated else 1)) for rate in rates[x, y][BEFORE:]]
        for year, count in enumerate(counts[x, y] + later, 2020):
            events += [f"{x * BLOCK},{y * BLOCK},{year}-{rng.randint(1, 12):02}" for _ in range(count)]
    (folder / "events.csv").write_text("\n".join(events) + "\n")
    works = [f"{x * BLOCK},{y * BLOCK},{2020 + BEFORE}-01-01\n" for x, y in treated]
    (folder / "works.csv").write_text("x,y,date\n" + "".join(works))


if sys.argv[1] == "roads":
    print_roads()
else:
    _, seed, law, drift, choice, ratio, mean, folder = sys.argv
    simulate(int(seed), law, float(drift), choice, float(ratio), float(mean), Path(folder))

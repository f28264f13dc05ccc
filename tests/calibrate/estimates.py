"""For estimates.bash: hides or simulates traffic, and scores estimates and forecasts."""

import bisect
import json
import math
import random
import statistics
import sys
from collections import defaultdict
from typing import Any

Json = dict[str, Any]


def read(path: str) -> Json:
    with open(path, encoding="utf-8") as file:
        document: Json = json.load(file)
    return document


def simulate(document: Json, draw: random.Random) -> None:
    """Log traffic by class, by street, in waves across the map, and by block."""
    edges, vertices = document["tables"]["edges"], document["tables"]["vertices"]
    of_street: dict[str, float] = defaultdict(lambda: draw.gauss(0, 0.3))
    waves = [
        (draw.gauss(0, 1 / 500), draw.gauss(0, 1 / 500), draw.uniform(0, math.tau))
        for _ in range(20)
    ]
    edges["aadt"] = [
        aadt
        * math.exp(
            of_street[name]
            + sum(math.cos(a * vertices["x"][at] + b * vertices["y"][at] + c) for a, b, c in waves)
            / 6
        )
        for aadt, name, at in zip(edges["aadt"], edges["name"], edges["from"])
    ]


def hide(document: Json, column: str, by: str, power: float, draw: random.Random) -> None:
    """Moves the column to `truth`. 14% of the groups, drawn by a power of it, keep `aadt`."""
    edges = document["tables"]["edges"]
    truth = edges["truth"] = edges.pop(column)
    groups = edges[by] if by in edges else range(len(truth))
    values = defaultdict(list)
    for group, value in zip(groups, truth):
        if value:
            values[group].append(value)
    order = sorted(
        values, key=lambda group: draw.expovariate(statistics.median(values[group]) ** power)
    )
    kept = set(order[: round(0.14 * len(order))])
    edges["aadt"] = [
        value if group in kept and value else None for group, value in zip(groups, truth)
    ]


def score(document: Json) -> Json:
    """Of the hidden edges, beside what lnet-build said."""
    edges, said = document["tables"]["edges"], document["summary"]["build"]["estimates"]["aadt"]
    classes = edges.get(document["summary"]["build"]["road_class"], [None] * len(edges["aadt"]))
    counted = defaultdict(list)
    for road_class, value in zip(classes, edges["aadt"]):
        if value:
            counted[road_class].append(value)
    medians = {road_class: statistics.median(values) for road_class, values in counted.items()}
    overall = statistics.median(filter(None, edges["aadt"]))
    hidden = [at for at, truth in enumerate(edges["truth"]) if truth and not edges["aadt"][at]]
    errors = [math.log(edges["aadt_filled"][at] / edges["truth"][at]) for at in hidden]
    naive = [math.log(medians.get(classes[at], overall) / edges["truth"][at]) for at in hidden]
    of_street = defaultdict(list)
    for at, error in zip(hidden, errors):
        of_street[edges.get("CORRIDOR", edges.get("name"))[at]].append(error)
    return {
        "said": said["left_out"]["median"],
        "error": math.exp(statistics.median(map(abs, errors))),
        "naive": math.exp(statistics.median(map(abs, naive))),
        "bias": math.exp(statistics.median(errors)),
        "street_bias": math.exp(statistics.median(map(statistics.median, of_street.values()))),
        "held": statistics.mean(
            edges["aadt_filled_lower"][at] <= edges["truth"][at] <= edges["aadt_filled_upper"][at]
            for at in hidden
        ),
    }


def log_rates(document: Json, first: str) -> list[tuple[int, float]]:
    """The edge of each later event, and the forecast there in bits."""
    lixels, events = document["tables"]["lixels"], document["tables"]["events"]
    keys = list(zip(lixels["edge"], lixels["start"]))
    return [
        (edge, math.log2(max(lixels["risk"][bisect.bisect_right(keys, (edge, offset)) - 1], 1e-9)))
        for edge, offset, time in zip(events["edge"], events["offset"], events["time"])
        if time and time >= first
    ]


def gain(plain: Json, other: Json, first: str, by: str) -> str:
    """The difference in bits, with two standard errors from its spread between streets."""
    gains = [
        (edge, b - a) for (edge, a), (_, b) in zip(log_rates(plain, first), log_rates(other, first))
    ]
    mean = statistics.fmean(value for _, value in gains)
    sums: dict[str | int, float] = defaultdict(float)
    for edge, value in gains:
        sums[plain["tables"]["edges"][by][edge] or edge] += value - mean
    difference = other["summary"]["risk"]["bits"] - plain["summary"]["risk"]["bits"]
    return f"{difference:+.3f} ± {2 * math.hypot(*sums.values()) / len(gains):.3f}"


def main(action: str, path: str, *rest: str) -> None:
    document = read(path)
    if action == "score":
        print(json.dumps(score(document)))
    elif action == "gain":
        print(f" {gain(document, read(rest[0]), rest[1], rest[2])} |", end="")
    else:
        column, by, power, seed = rest
        draw = random.Random(int(seed))
        if action == "simulate":
            simulate(document, draw)
        hide(document, column, by, float(power), draw)
        print(json.dumps(document))


if __name__ == "__main__":
    main(*sys.argv[1:])

"""spoil.py EXAMPLE SEED ROUNDS: spoils one value at a time, in each way that people do.

Either the findings stay as they were, or a message names the row or the feature.
Prints the exceptions.
"""

import csv
import json
import random
import re
import subprocess
import sys
from pathlib import Path

PIPELINE = """set -o pipefail; lnet-build roads.geojson accidents.csv |
    lnet-hotspots --months 36 --exposure aadt --class class --weight harm \\
        --mark user --from cyclist --sim 39 |
    lnet-fit '~ log(aadt) + class' --mark year --lixel 1000 | lnet-rho aadt --steps 1 |
    lnet-kfunc --r-max 100 --steps 2 --null junction --sim 19 | lnet-voronoi-csr"""


def wrong_digit(text, rng):
    at = rng.randrange(4)
    return (
        text[:at]
        + rng.choice([digit for digit in "0123456789" if digit != text[at]])
        + text[at + 1:]
    )


def zero(_, __):
    return 0


def other_sign(value, _):
    return -float(value)


def other_case(text, _):
    return text.upper()


def blank(_, __):
    return None


CELLS = [
    *[
        ("date", spoil)
        for spoil in (wrong_digit, wrong_digit, wrong_digit, wrong_digit, zero, blank)
    ],
    *[("lon", spoil) for spoil in (zero, other_sign, blank)],
    *[("harm", spoil) for spoil in (zero, blank)],
    *[("user", spoil) for spoil in (other_case, blank)],
]
ATTRIBUTES = [(name, spoil) for name in ("name", "class") for spoil in (other_case, blank)] + [
    ("aadt", zero),
    ("aadt", blank),
]
POINTS = [
    lambda x, y: (0, 0),
    lambda x, y: (0, y),
    lambda x, y: (x, 0),
    lambda x, y: (-x, y),
    lambda x, y: (y, x),
]


def spoilings(example, rng):
    """Yields what was done, the accidents, the roads, and a pattern for the expected message."""

    def fresh():
        with open(example / "accidents.csv", encoding="utf-8") as file:
            return list(csv.DictReader(file)), json.loads((example / "roads.geojson").read_text())

    def row_pattern(row):  # of the file, with its header or without; or of the table of events
        return rf"\b(rows?|lines?|events?) ({row}|{row + 1}|{row + 2})\b"

    yield "nothing", *fresh(), None
    for column, spoil in CELLS:
        rows, roads = fresh()
        row = rng.randrange(len(rows))
        rows[row][column] = spoil(rows[row][column], rng)
        yield f"accident {row}: {column} = {rows[row][column]}", rows, roads, row_pattern(row)
    for spoil in POINTS[0], POINTS[-1]:
        rows, roads = fresh()
        row = rng.randrange(len(rows))
        rows[row]["lon"], rows[row]["lat"] = spoil(rows[row]["lon"], rows[row]["lat"])
        yield f"accident {row} at {rows[row]['lon']}, {rows[row]['lat']}", rows, roads, row_pattern(
            row
        )
    for name, spoil in ATTRIBUTES + [(None, spoil) for spoil in POINTS]:
        rows, roads = fresh()
        at = rng.randrange(len(roads["features"]))
        cells, points = (
            roads["features"][at]["properties"],
            roads["features"][at]["geometry"]["coordinates"],
        )
        if name:
            cells[name] = spoil(cells[name], rng)
            what = f"{name} = {cells[name]}"
        else:
            point = rng.randrange(len(points))
            points[point] = spoil(*points[point])
            what = f"point {point} of {len(points)} at {points[point]}"
        yield f"road {at}: {what}", rows, roads, rf"\b(features?|edges?,?( row)?) ({at}|{at + 1})\b"


def analyse(rows, roads):
    """The findings, or None if a tool refused; and the messages."""
    with open("accidents.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        writer.writerows(rows)
    Path("roads.geojson").write_text(json.dumps(roads))
    run = subprocess.run(["bash", "-c", PIPELINE], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        return None, run.stderr
    document = json.loads(run.stdout)
    summary, tables = document["summary"], document["tables"]
    fit = tables["coefficients"]
    slope = fit["term"].index("log(aadt)")
    return {
        "sites": {name.lower() for name in tables["hotspots"]["name"][:3]},
        "days": sum(summary["fit"]["period_days"]),
        "length": summary["build"]["length"],
        "terms": fit["term"],
        "conclusions": [
            fit["lower"][slope] > 0,
            *(summary[tool]["p_value"] <= 0.05 for tool in ("rho", "kfunc", "voronoi-csr")),
        ],
    }, run.stderr


def changes(found, clean):
    if found is None:
        return ["refused"]
    return [
        f"{key} {value}"
        for key, value in found.items()
        if (
            abs(value / clean[key] - 1) > 0.02 if key in ("days", "length") else value != clean[key]
        )
    ]


def main(example, seed, rounds):
    rng = random.Random(int(seed))
    faults = []
    for _ in range(int(rounds)):
        for what, rows, roads, place in spoilings(Path(example), rng):
            found, messages = analyse(rows, roads)
            if place is None:
                assert found, messages
                clean, usual = found, messages.splitlines()
                continue
            news = "\n".join(line for line in messages.splitlines() if line not in usual)
            if changes(found, clean) and not re.search(place, news, re.IGNORECASE):
                faults.append(f"{what}: {', '.join(changes(found, clean))}\n{news}")
    return "\n".join(faults) or 0


sys.exit(main(*sys.argv[1:]))

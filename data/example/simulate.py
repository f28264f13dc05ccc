#!/usr/bin/env python3
"""Writes the simulated town's roads, accidents, schools and works beside this file."""

import csv
import json
import math
import random
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

Point = tuple[float, float]
Node = tuple[int, int]

STREETS = "Harbour Rope Chapel Mill Market Tanner Orchard School Quarry Heath Beacon".split()
AVENUES = "1st 2nd 3rd 4th 5th 6th 7th 8th 9th 10th 11th 12th 13th".split()
TRAFFIC = {"arterial": 14000, "collector": 4000, "local": 600}
SPEED = {"arterial": 60, "collector": 50, "local": 30}
HOURS = [1, 1, 1, 1, 1, 2, 4, 8, 10, 6, 5, 5, 6, 6, 7, 9, 11, 12, 9, 6, 4, 3, 2, 2]
START = datetime(2023, 1, 1)
DAYS = 1096
rng = random.Random(2023)


@dataclass
class Road:
    name: str
    kind: str
    aadt: int
    ends: tuple[Node, Node]

    def at(self, share: float) -> Point:
        (x0, y0), (x1, y1) = self.ends
        return place(x0 + share * (x1 - x0), y0 + share * (y1 - y0))

    def length(self) -> float:
        return math.dist(self.at(0), self.at(1))


def place(column: float, row: float) -> Point:
    """Metres east and north of a point of the street plan, which is a gently bent grid."""
    return (
        170 * column + 45 * math.sin(row / 1.9) + 12 * math.sin(1.7 * column),
        140 * row + 60 * math.sin(column / 2.6) + 10 * math.sin(2.3 * row),
    )


def degrees(point: Point) -> Point:
    """The town lies in the open Atlantic, so that nobody takes it for a real one."""
    return round(-12 + point[0] / 78847, 7), round(45 + point[1] / 111132, 7)


def make_roads() -> list[Road]:
    roads: list[Road] = []

    def add(name: str, is_main: bool, is_feeder: bool, ends: tuple[Node, Node]) -> None:
        kind = "arterial" if is_main else "collector" if is_feeder else "local"
        if kind != "local" or rng.random() > 0.14:
            roads.append(
                Road(name, kind, 10 * round(TRAFFIC[kind] * rng.uniform(0.07, 0.13)), ends)
            )

    for row, name in enumerate(STREETS):
        for column in range(len(AVENUES) - 1):
            add(f"{name} St", row == 4, row in (1, 8), ((column, row), (column + 1, row)))
    for column, name in enumerate(AVENUES):
        for row in range(len(STREETS) - 1):
            add(f"{name} Ave", column == 6, column in (2, 10), ((column, row), (column, row + 1)))
    return roads


def accident(
    point: Point, cause: str, first_day: int = 0, cyclists: float = 0.12
) -> dict[str, object]:
    when = START + timedelta(
        days=rng.randrange(first_day, DAYS),
        hours=rng.choices(range(24), HOURS)[0],
        minutes=rng.randrange(60),
    )
    severity = rng.choices(["slight", "serious", "fatal"], [84, 14, 2])[0]
    lon, lat = degrees(point)
    return {
        "date": f"{when:%Y-%m-%d}",
        "hour": f"{when:%H:%M}",
        "lon": lon,
        "lat": lat,
        "severity": severity,
        "harm": {"slight": 1, "serious": 5, "fatal": 20}[severity],
        "user": rng.choices(["cyclist", "pedestrian", "driver"], [cyclists, 0.1, 0.9 - cyclists])[
            0
        ],
        "simulated_as": cause,
    }


def make_accidents(roads: list[Road]) -> list[dict[str, object]]:
    def beside(point: Point) -> Point:
        return point[0] + rng.gauss(0, 2), point[1] + rng.gauss(0, 2)

    entering: dict[Node, list[int]] = {}
    for road in roads:
        for end in road.ends:
            entering.setdefault(end, []).append(road.aadt)
    junctions = [node for node, flows in entering.items() if len(flows) >= 3]
    by_ends = {road.ends: road for road in roads}

    risk = [road.length() * road.aadt**0.6 for road in roads]
    rows = [
        accident(beside(road.at(rng.random())), "road") for road in rng.choices(roads, risk, k=620)
    ]
    risk = [sum(entering[node]) ** 0.6 for node in junctions]
    rows += [accident(place(*node), "junction") for node in rng.choices(junctions, risk, k=260)]
    rows += [accident(place(2, 8), "hot junction") for _ in range(30)]
    rows += [accident(place(10, 4), "cyclists' junction", cyclists=0.8) for _ in range(26)]
    bend = by_ends[(7, 1), (8, 1)]
    rows += [accident(beside(bend.at(rng.uniform(0.25, 0.75))), "hot section") for _ in range(30)]
    rows += [accident(place(6, 8), "new hot junction", first_day=DAYS - 180) for _ in range(22)]
    rows.sort(key=lambda row: f"{row['date']} {row['hour']}")
    return [{"id": f"{number:06}", **row} for number, row in enumerate(rows, 1)]


def make_works(accidents: list[dict[str, object]]) -> list[dict[str, object]]:
    """Works of 2024 at the eight junctions with the most accidents in 2023. They change nothing."""
    earlier = Counter((row["lon"], row["lat"]) for row in accidents if str(row["date"]) < "2024")
    nodes = [(column, row) for column in range(len(AVENUES)) for row in range(len(STREETS))]
    nodes.sort(key=lambda node: -earlier[degrees(place(*node))])
    return [
        {
            "name": f"Simulated works at {AVENUES[column]} Ave & {STREETS[row]} St",
            **dict(zip(("lon", "lat"), degrees(place(column, row)))),
            "date": f"2024-{1 + number // 2:02}-08",
            "end": f"2024-{2 + number // 2:02}-20",
        }
        for number, (column, row) in enumerate(nodes[:8])
    ]


def write_csv(path: Path, rows: list[dict[str, object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_roads(path: Path, roads: list[Road]) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {
                "name": road.name,
                "class": road.kind,
                "aadt": road.aadt,
                "speed": SPEED[road.kind],
            },
            "geometry": {
                "type": "LineString",
                "coordinates": [degrees(road.at(i / 3)) for i in range(4)],
            },
        }
        for road in roads
    ]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    path.write_text(
        f'{{"type":"FeatureCollection","name":"simulated town","features":[\n{lines}\n]}}\n'
    )


def main() -> None:
    folder = Path(__file__).parent
    roads = make_roads()
    write_roads(folder / "roads.geojson", roads)
    accidents = make_accidents(roads)
    write_csv(folder / "accidents.csv", accidents)
    write_csv(folder / "works.csv", make_works(accidents))
    schools = {"North": (2, 7.5), "East": (10, 5.5), "South": (4.5, 1)}
    write_csv(
        folder / "schools.csv",
        [
            dict(zip(("name", "lon", "lat"), (f"Simulated {name} School", *degrees(place(*at)))))
            for name, at in schools.items()
        ],
    )


if __name__ == "__main__":
    main()

"""Leaves out each tenth of the counts in turn, and prints the errors of lnet-build's figures.

    left_out_counts.py COUNTS FIRST LAST

COUNTS has a row for each station and a column for each year. Each station gets a road of its own.
"""

import csv
import json
import math
import statistics
import subprocess
import sys
from pathlib import Path


def build(
    kept: dict[tuple[int, str], float], stations: int, years: list[str]
) -> dict[str, list[float]]:
    roads = [f'"LINESTRING(0 {100 * at},100 {100 * at})",{at}' for at in range(stations)]
    counts = [
        f"50,{100 * at}," + ",".join(str(kept.get((at, year), "")) for year in years)
        for at in range(stations)
    ]
    Path("roads.csv").write_text("\n".join(["wkt,station", *roads, ""]), encoding="utf-8")
    Path("counts.csv").write_text(
        "\n".join(["x,y," + ",".join(years), *counts, ""]), encoding="utf-8"
    )
    command = [
        "lnet-build",
        "-q",
        "--crs",
        "none",
        "roads.csv",
        "--covariate",
        f"aadt=counts.csv:{years[0]}..{years[-1]}",
    ]
    edges: dict[str, list[float]] = json.loads(subprocess.check_output(command))["tables"]["edges"]
    return edges


def main(path: str, first: str, last: str) -> None:
    with open(path, encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    years = [name for name in rows[0] if first <= name <= last]
    counts = {
        (at, year): float(row[year])
        for at, row in enumerate(rows)
        for year in years
        if float(row[year] or 0) > 0
    }
    errors = []
    for fold in range(10):
        hidden = list(counts)[fold::10]
        edges = build(
            {key: count for key, count in counts.items() if key not in hidden}, len(rows), years
        )
        for station, year in hidden:
            edge = edges["station"].index(station)
            if edges["aadt"][edge]:
                errors.append(
                    [
                        abs(math.log(edges[name][edge] / counts[station, year]))
                        for name in (f"aadt_{year}", "aadt")
                    ]
                )
    by_year, mean = map(statistics.fmean, zip(*errors))
    print(
        f"Mean absolute log error of {len(errors)} counts: {by_year:.3f} by year, "
        f"{mean:.3f} for the station's mean"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Checks what lnet-hotspots says stands out. Documents come on standard input.

    diagnosis.py shuffle SEED     the document, with times and kinds dealt out again
    diagnosis.py later FROM TO    how the traits of a list made before FROM fared in those years
"""

import json
import random
import sys
from collections import defaultdict
from datetime import date
from typing import Any

Table = dict[str, list[Any]]
KINDS = ("time", "build_severity", "build_user", "build_collision", "build_light", "build_surface")


def shuffle(events: Table, seed: int) -> None:
    order = list(range(len(events["edge"])))
    random.Random(seed).shuffle(order)
    for name in events.keys() & KINDS:
        events[name] = [events[name][row] for row in order]


def is_of_kind(cell: str | None, mark: str, value: str) -> bool | None:
    if cell is None:
        return None
    if mark != "time":
        return cell in ("fatal", "serious") if value == "severe" else value in cell.split(";")
    if value == "at night":
        return not 6 <= int(cell[11:13]) < 22 if len(cell) > 10 else None
    if value == "on Saturday or Sunday":
        return date.fromisoformat(cell[:10]).weekday() >= 5 if len(cell) >= 10 else None
    return int(cell[5:7]) in (12, 1, 2)


def later(tables: dict[str, Table], first: str, last: str) -> str:
    events, lines, traits = tables["events"], tables["hotspots_lines"], tables["hotspots_traits"]
    on_edge = defaultdict(list)
    for event, time in enumerate(events["time"]):
        if time is not None and first <= time[:4] <= last:
            on_edge[events["edge"][event]].append(event)
    at_site = defaultdict(set)
    for row, edge, start, end in zip(lines["row"], lines["edge"], lines["start"], lines["end"]):
        at_site[row + 1].update(
            one for one in on_edge[edge] if start <= events["offset"][one] <= end
        )
    sums: dict[str, float] = defaultdict(float)
    for row in (dict(zip(traits, cells)) for cells in zip(*traits.values())):
        found = [
            is_of_kind(events[row["mark"]][one], row["mark"], row["value"])
            for one in at_site[row["rank"]]
        ]
        count, total = found.count(True), len(found) - found.count(None)
        usual = row["expected"] / row["of"]
        sums["total"] += total
        sums["raw"] += total * row["observed"] / row["of"]
        sums["shrunk"] += total * row["share"]
        sums["later"] += count
        sums["usual"] += total * usual
        sums["judged"] += total >= 5
        sums["held"] += total >= 5 and count > total * usual
    shares = " | ".join(
        f"{sums[key] / max(1, sums['total']):.0%}" for key in ("usual", "raw", "shrunk", "later")
    )
    return f"{shares} | {sums['held']:.0f} of {sums['judged']:.0f} |"


if __name__ == "__main__":
    document = json.load(sys.stdin)
    if sys.argv[1] == "shuffle":
        shuffle(document["tables"]["events"], int(sys.argv[2]))
        json.dump(document, sys.stdout)
    else:
        print(later(document["tables"], sys.argv[2], sys.argv[3]))

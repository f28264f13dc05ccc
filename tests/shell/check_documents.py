"""check_documents.py SCHEMA BUILT DOCUMENT...: what is wrong with each document made from BUILT."""

import json
import sys
from collections import defaultdict

import jsonschema

ROW_NUMBERS = {"edge": "edges", "event": "events"}
STRETCH = {"edge", "start", "end"}


def rows(table):
    return len(next(iter(table.values()), []))


def check_rows(tables):
    for name, table in tables.items():
        if len({len(column) for column in table.values()}) > 1:
            yield f"{name} has columns of unequal length"
        targets = dict(ROW_NUMBERS)
        if name == "edges":
            targets.update({"from": "vertices", "to": "vertices"})
        if name.endswith("_lines"):
            targets["row"] = name.removesuffix("_lines")
        for column in targets.keys() & table.keys():
            count = rows(tables.get(targets[column], {}))
            if any(row is not None and row not in range(count) for row in table[column]):
                yield f"{name}.{column} is not a row of {targets[column]}"


def check_places(tables):
    lengths = tables["edges"]["length"]
    for name, table in tables.items():
        for column in {"offset", "start", "end"} & table.keys() if "edge" in table else ():
            if any(
                not 0 <= at <= lengths[edge] * (1 + 1e-9)
                for edge, at in zip(table["edge"], table[column])
            ):
                yield f"{name}.{column} is off its edge"


def check_lixels(tables):
    for name, table in tables.items():
        if name != "lixels" and not name.endswith("_lixels"):
            continue
        if not STRETCH < table.keys():
            yield f"{name} lacks its stretches, or has nothing else"
            continue
        reached = defaultdict(float)
        for edge, start, end in sorted(zip(table["edge"], table["start"], table["end"])):
            if abs(start - reached[edge]) > 1e-6 or end <= start:
                yield f"{name} has a gap or an overlap on edge {edge}"
            reached[edge] = end
        if any(
            abs(reached[edge] - length) > 1e-6
            for edge, length in enumerate(tables["edges"]["length"])
        ):
            yield f"{name} does not cover every road"


def check_results(document, built):
    """Each table and column is an input or has one owner, and all that is owned is there."""
    tables, results = document["tables"], document["results"]
    if results.keys() != document["summary"].keys() - {"build", "study"}:
        yield "the results are not those of the summaries"
    whole = [name for result in results.values() for name in result["tables"]]
    owned = [
        (name, column)
        for result in results.values()
        for name, columns in result["columns"].items()
        for column in columns
    ]
    if len(set(whole)) < len(whole) or len(set(owned)) < len(owned):
        yield "two results own the same thing"
    yield from (f"the table {name} is listed but absent" for name in whole if name not in tables)
    yield from (
        f"{name}.{column} is listed but absent"
        for name, column in owned
        if column not in tables.get(name, {})
    )
    for name in tables.keys() - {*whole, "study_fits"}:
        for column in tables[name].keys() - (
            STRETCH if name == "lixels" else built.get(name, {}).keys()
        ):
            if (name, column) not in owned:
                yield f"nothing owns {name}.{column}"


def main(schema, built, *paths):
    def read(path):
        with open(path, encoding="utf-8") as file:
            return json.load(file)

    validator = jsonschema.Draft202012Validator(read(schema))
    inputs = read(built)["tables"]
    faults = []
    for path in paths:
        document = read(path)
        tables = document["tables"]
        found = [error.message[:200] for error in validator.iter_errors(document)] or list(
            check_rows(tables)
        )
        found = found or [
            *check_places(tables),
            *check_lixels(tables),
            *check_results(document, inputs),
        ]
        faults += [f"{path}: {fault}" for fault in dict.fromkeys(found)]
    return "\n".join(faults) or 0


sys.exit(main(*sys.argv[1:]))

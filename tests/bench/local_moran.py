"""Prints the CPU seconds of esda's local Moran on a document's edges, once it is compiled."""

import json
import sys
import time
from collections import defaultdict

import numpy
from esda import Moran_Local
from libpysal.weights import W


def main(path: str) -> None:
    with open(path) as file:
        tables = json.load(file)["tables"]
    ends = list(zip(tables["edges"]["from"], tables["edges"]["to"]))
    meeting: dict[int, set[int]] = defaultdict(set)
    for edge, pair in enumerate(ends):
        for vertex in pair:
            meeting[vertex].add(edge)
    weights = W(
        {edge: sorted((meeting[a] | meeting[b]) - {edge}) for edge, (a, b) in enumerate(ends)}
    )
    values = (
        numpy.bincount(tables["events"]["edge"], minlength=len(ends)) / tables["edges"]["length"]
    )
    Moran_Local(values, weights, permutations=9, keep_simulations=False)
    start = time.process_time()
    Moran_Local(values, weights, permutations=999, keep_simulations=False, n_jobs=1)
    print(time.process_time() - start)


main(sys.argv[1])

"""Random draws that the simulated towns share."""

import random


def poisson(rng: random.Random, mean: float) -> int:
    count = 0
    while (mean := mean - rng.expovariate(1)) > 0:
        count += 1
    return count

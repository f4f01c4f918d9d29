#!/usr/bin/env python3
"""Writes assets/dynamics/roads.gr.gz: an invented town on a river, with ring roads and five bridges."""
import gzip
import math
import random
from pathlib import Path

RINGS, AVENUES = 26, 8
random.seed(4)


def river(x):
    return -5.5 + 3.2 * math.sin(x / 6.5) + 0.22 * x


def north(place):
    return place[1] > river(place[0])


places, rings = [], []
for ring in range(RINGS + 1):
    count = max(1, AVENUES * round(0.78 * ring))
    rings.append([])
    for index in range(count):
        angle = math.tau * index / count
        radius = ring * (1 + 0.07 * math.sin(3 * angle + 1) + 0.05 * math.sin(5 * angle) * ring / RINGS)
        x, y = (radius * turn(angle) + random.uniform(-0.2, 0.2) for turn in (math.cos, math.sin))
        on_avenue = ring > 0 and index % (count // AVENUES) == 0
        outskirts = RINGS * (0.84 + 0.16 * math.cos(AVENUES * angle))
        if abs(y - river(x)) > 0.9 and ring <= outskirts:
            rings[ring].append((len(places), index / count, on_avenue))
            places.append((x, y))

roads = []


def join(a, b, fast):
    length = math.dist(places[a], places[b])
    if north(places[a]) == north(places[b]) and length < 1.7:
        roads.append((a, b, length * (0.45 if fast else random.uniform(0.9, 1.5))))


for ring in range(1, RINGS + 1):
    for (a, turn, on_avenue), (b, _, _) in zip(rings[ring], rings[ring][1:] + rings[ring][:1]):
        is_ring_road = ring in (8, 16)
        if is_ring_road or random.random() < 0.8:
            join(a, b, is_ring_road)
        if on_avenue or random.random() < 0.8:
            join(min(rings[ring - 1], key=lambda inner: abs((inner[1] - turn + 0.5) % 1 - 0.5))[0], a, on_avenue)

for x in (-15, -7, 0, 9, 16):
    banks = [min((v for v, place in enumerate(places) if north(place) == side),
                 key=lambda v: math.dist(places[v], (x, river(x)))) for side in (True, False)]
    roads.append((*banks, math.dist(*(places[v] for v in banks)) * 0.6))

lines = ["c An invented town. Weights are seconds of travel.", f"p edge {len(places)} {len(roads)}"]
lines += [f"v {v + 1} {round(x * 100)} {round(y * 100)}" for v, (x, y) in enumerate(places)]
lines += [f"e {a + 1} {b + 1} {round(time * 30)}" for a, b, time in roads]
target = Path(__file__).resolve().parent.parent / "assets/dynamics/roads.gr.gz"
target.write_bytes(gzip.compress("\n".join(lines + [""]).encode(), mtime=0))

#!/usr/bin/env python3
"""Depth-first search carves a maze, and writes a step log for Tracescape to show.

    python3 examples/step_log.py > maze.jsonl
    tracescape maze.jsonl
"""
import json
import random
import time

SIDE = 12


def log(event, **keys):
    print(json.dumps({"event": event, **keys}))


def name(cell):
    return f"{chr(ord('a') + cell[0])}{cell[1] + 1}"


def neighbours(cell):
    x, y = cell
    around = [(x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)]
    return [(x, y) for x, y in around if 0 <= x < SIDE and 0 <= y < SIDE]


def ends(start, end):
    return {"from": name(start), "to": name(end)}


log("graph", algorithm="Depth-first search", directed=False, source="a1")
for cell in [(x, y) for y in range(SIDE) for x in range(SIDE)]:
    log("vertex", vertex=name(cell), x=cell[0], y=cell[1])
    for other in neighbours(cell):
        if other > cell:
            log("edge", **ends(cell, other))

random.seed(1)
stack, seen = [(0, 0)], {(0, 0)}
while stack:
    cell = stack[-1]
    log("visit", vertex=name(cell), memory=8 * len(stack), time=time.perf_counter())
    for other in random.sample(neighbours(cell), len(neighbours(cell))):
        if other not in seen:
            seen.add(other)
            stack.append(other)
            note = {"note": "The far corner is reached"} if other == (SIDE - 1, SIDE - 1) else {}
            log("reach", **ends(cell, other), value=len(stack) - 1, **note)
            break
        log("examine", **ends(cell, other))
    else:
        stack.pop()

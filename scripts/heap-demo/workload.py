"""The program behind the heap demo: it works through part of Python's own library in stages.

Each stage consumes what the one before it made, so the same memory is used again and again for other things.
"""
import array
import collections
import os
import zlib

LIBRARY = os.path.dirname(os.__file__)


def read():
    for name in os.listdir(LIBRARY):
        path = os.path.join(LIBRARY, name)
        if name.endswith(".py") and 12_000 < os.path.getsize(path) < 130_000:
            with open(path, encoding="utf-8") as file:
                text = file.read()
            if len(text) < 22_000:
                compile(text, name, "exec")
            yield name, text


def split(text):
    return [word.strip("()[]{}.,:'\"") for line in text.splitlines() for word in line.split()]


def count(words):
    return collections.Counter(first + " " + second for first, second in zip(words, words[1:]) if first.isalpha())


def vocabulary(pairs):
    return {word for pair, _ in pairs.most_common() for word in pair.lower().split()}


def fingerprint(words):
    return array.array("Q", (zlib.crc32(word[at : at + 3].encode()) for word in words for at in range(len(word))))


def report(hashes):
    return zlib.compress(" ".join(map(hex, sorted(hashes))).encode(), 0)[: 6 * len(hashes)]


modules = dict(read())
for number, stage in enumerate([split, count, vocabulary, fingerprint, report]):
    for name in list(modules)[:: -1 if number % 2 else 1]:
        modules[name] = stage(modules[name])

#!/usr/bin/env python3
"""Records the flame view's demo: samples of a small job that checks and packs Python's own modules.

    scripts/flame-demo.py | gzip -9n > assets/flame/python-job.folded.gz
"""
import ast
import collections
import difflib
import inspect
import io
import json
import pprint
import signal
import tarfile
import textwrap
import tokenize

MODULES = [difflib, pprint, textwrap, tokenize, json.decoder, json.encoder, collections]
stacks = collections.Counter()


def take_sample(_signal, frame):
    names = []
    while frame.f_back:
        module = frame.f_globals.get("__name__", "")
        name = frame.f_code.co_name
        names.append(name if module == "__main__" else f"{module}.{name}")
        frame = frame.f_back
    stacks[";".join(reversed(names))] += 1


def count_words(source):
    return collections.Counter(token.string for token in tokenize.generate_tokens(io.StringIO(source).readline))


def reformat(source):
    return ast.unparse(ast.parse(source))


def show_changes(source, formatted):
    return list(difflib.unified_diff(source.splitlines(), formatted.splitlines()))


def write_report(words):
    return pprint.pformat(words), json.dumps(words, indent=2), textwrap.fill(" ".join(words))


def pack(name, text):
    with tarfile.open(fileobj=io.BytesIO(), mode="w:gz") as archive:
        entry = tarfile.TarInfo(name)
        entry.size = len(text.encode())
        archive.addfile(entry, io.BytesIO(text.encode()))


def check(module):
    source = inspect.getsource(module)
    formatted = reformat(source)
    show_changes(source, formatted)
    write_report(count_words(source))
    pack(module.__name__, formatted)


def main():
    for module in MODULES * 25:
        check(module)


signal.signal(signal.SIGPROF, take_sample)
signal.setitimer(signal.ITIMER_PROF, 0.002, 0.002)
main()
signal.setitimer(signal.ITIMER_PROF, 0)
for stack, count in sorted(stacks.items()):
    if stack:
        print(stack, count)

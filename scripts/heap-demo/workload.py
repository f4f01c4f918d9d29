"""The program behind the heap demo. In turn it parses part of Python's library, indexes it, and writes reports."""
import ast
import os


def sources(names):
    for name in names.split():
        with open(os.path.join(os.path.dirname(os.__file__), name + ".py"), encoding="utf-8") as file:
            yield name, file.read()


def parse(texts):
    trees = {name: ast.parse(text) for name, text in texts.items()}
    code = [compile(tree, name, "exec") for name, tree in trees.items()]
    uses = [(name, node.id, node.lineno) for name, tree in trees.items() for node in ast.walk(tree) if type(node) is ast.Name]
    return code, uses


def index(texts, uses):
    import sqlite3

    database = sqlite3.connect(":memory:", cached_statements=4)
    database.execute("create table lines (module, number, text)")
    for name, text in texts.items():
        database.executemany("insert into lines values (?, ?, ?)", ((name, *line) for line in enumerate(text.splitlines())))
    database.execute("create index by_text on lines (text)")
    return database


def report(texts, uses):
    import json
    import zlib

    pages = [json.dumps(uses[at : at + 150], indent=1) for at in range(0, len(uses), 150)]
    return [zlib.compress(page.encode()) for page in pages]


texts = dict(sources("textwrap shlex heapq string fnmatch bisect queue sched copy glob csv cmd base64 pprint"))
code, uses = parse(texts)
database = index(texts, uses)
archive = report(texts, uses)
database.close()
code, uses = parse(texts)

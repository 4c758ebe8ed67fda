#!/usr/bin/env python3
"""Compare a shell with Bash on generated scripts, and print each difference, shrunk. Needs root.

Each script also runs with the shell's shortcuts off, and must then give the same, standard error included.
A seed always gives the same script. Scripts on which Bash crashes, hangs or varies are not counted.
"""

import argparse
import collections
import difflib
import enum
import multiprocessing
import os
import random
import re
import signal
import sys
from pathlib import Path
from typing import NamedTuple

import grammar
import sandbox

CRASHES = {-signal.SIGSEGV, -signal.SIGABRT, -signal.SIGBUS}


class Difference(NamedTuple):
    """A script, and what the subject made of it beside Bash, or beside itself without shortcuts."""

    script: str
    is_by_shortcut: bool
    wanted: sandbox.Outcome
    got: sandbox.Outcome


class Verdict(enum.Enum):
    """How a script is counted."""

    PASSED = "passed"
    FAILED = "failed"
    NOT_COUNTED = "not counted"


class Judge:
    """Finds the difference that a seed leads to."""

    def __init__(self, topics: list[str], compares_errors: bool) -> None:
        self.grammars = {topic: grammar.Grammar(topic) for topic in topics}
        self.compares_errors = compares_errors

    def derive(self, seed: int) -> tuple[str, grammar.Tree]:
        topic = list(self.grammars)[seed % len(self.grammars)]
        return topic, self.grammars[topic].derive(random.Random(seed))

    def is_same(self, wanted: sandbox.Outcome, got: sandbox.Outcome) -> bool:
        return wanted == got if self.compares_errors else (wanted.stdout, wanted.status) == (got.stdout, got.status)

    def compare(self, script: str) -> Difference | Verdict:
        wanted = sandbox.run("reference", script)
        if wanted.status is None or wanted.status in CRASHES:
            return Verdict.NOT_COUNTED
        got = sandbox.run("subject", script)
        if not self.is_same(wanted, got):
            return Difference(script, False, wanted, got)
        plain = sandbox.run("subject", script, has_shortcuts=False)
        return Verdict.PASSED if without_ids(plain) == without_ids(got) else Difference(script, True, plain, got)

    def judge(self, seed: int) -> Difference | Verdict:
        topic, tree = self.derive(seed)
        found = self.compare(tree.text())
        if isinstance(found, Verdict):
            return found
        if not self.is_steady(found):
            return Verdict.NOT_COUNTED
        if found.got.status is None:
            return found  # each step of shrinking would wait for the time limit
        tree = self.grammars[topic].shrink(tree, lambda script: isinstance(self.compare(script), Difference))
        shrunk = self.compare(tree.text())
        return shrunk if isinstance(shrunk, Difference) and self.is_steady(shrunk) else found

    def is_steady(self, difference: Difference) -> bool:
        """Whether Bash, and the side that is taken as right, give the same each time."""
        roles = ["reference", "subject"] if difference.is_by_shortcut else ["reference"]
        for role in roles:
            outcomes = {without_ids(sandbox.run(role, difference.script, has_shortcuts=False)) for _ in range(5)}
            if role == roles[-1]:
                outcomes.add(without_ids(difference.wanted))
            if not difference.is_by_shortcut and not self.compares_errors:
                outcomes = {outcome._replace(stderr=b"") for outcome in outcomes}
            if len(outcomes) > 1:
                return False
        return True


def without_ids(outcome: sandbox.Outcome) -> sandbox.Outcome:
    """The outcome with the process ids taken out of its messages."""
    return outcome._replace(
        stderr=re.sub(rb"(?<=: ) *\d+(?= [A-Z])|(?<=\()\d+(?=\))|(?<=pid )\d+", b"", outcome.stderr)
    )


judge: Judge


def judge_seed(seed: int) -> tuple[int, Difference | Verdict]:
    return seed, judge.judge(seed)


def describe(outcome: sandbox.Outcome) -> list[str]:
    printed, errors = (text.decode(errors="backslashreplace").split("\n") for text in outcome[:2])
    ending = "timed out" if outcome.status is None else f"status {outcome.status}"
    return [*printed, *(f"stderr: {line}" for line in errors if line), ending]


def show(seed: int, difference: Difference) -> None:
    sides = "- shortcuts off, + on" if difference.is_by_shortcut else "- Bash, + subject"
    print(f"#### {judge.derive(seed)[0]}, seed {seed} ({sides})\n{difference.script.strip()}\n---")
    lines = list(difflib.unified_diff(describe(difference.wanted), describe(difference.got), lineterm="", n=1))
    print(*(line[:300] for line in lines[3:20]), sep="\n", flush=True)


def parse_options() -> argparse.Namespace:
    topics = grammar.topics() + grammar.topics("utilities") + grammar.topics("bash53")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shell", type=Path)
    parser.add_argument("--bash", type=Path, default=Path("/bin/bash"), help="the reference")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000, help="how many scripts")
    parser.add_argument("--topic", action="append", choices=topics, help="only this kind of script")
    parser.add_argument("--utilities", type=Path, metavar="PROGRAM", help="test its utilities against GNU's")
    parser.add_argument("--stderr", action="store_true", help="compare standard error too")
    parser.add_argument("--stop-after", type=int, default=20, metavar="N", help="stop at N distinct differences")
    parser.add_argument("--print", action="store_true", help="print the scripts, and run nothing")
    return parser.parse_args()


def main() -> int:
    global judge
    options = parse_options()
    judge = Judge(options.topic or grammar.topics("utilities" if options.utilities else ""), options.stderr)
    seeds = range(options.seed, options.seed + options.count)
    if options.print:
        print(*(f"#### seed {seed}\n{judge.derive(seed)[1].text()}" for seed in seeds), sep="\n")
        return 0
    if os.geteuid() != 0:
        sys.exit("compare.py: making the namespaces needs root")
    sandbox.isolate()
    counts, seen = collections.Counter[Verdict](), set[str]()
    # The pool is made after root is given up, when Python's own files may be out of reach.
    for module in ("pool", "popen_fork", "queues", "synchronize"):
        __import__(f"multiprocessing.{module}")
    sandbox.stage({"subject": options.shell, "reference": options.bash}, options.utilities)
    with multiprocessing.get_context("fork").Pool(initializer=sandbox.enter_own_folder) as pool:
        for seed, result in pool.imap_unordered(judge_seed, seeds, chunksize=4):
            counts[result if isinstance(result, Verdict) else Verdict.FAILED] += 1
            if isinstance(result, Difference) and result.script not in seen:
                seen.add(result.script)
                show(seed, result)
            if len(seen) >= options.stop_after:
                break
    print("generated:", ", ".join(f"{counts[verdict]} {verdict.value}" for verdict in Verdict))
    return int(counts[Verdict.FAILED] > 0)


if __name__ == "__main__":
    sys.exit(main())

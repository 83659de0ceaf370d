"""How two results differ, and the report of it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

Result = dict[str, Any]
Results = dict[str, Result]  # by file name

SERIOUS = (
    "crash",
    "refused on one side",
    "verdict",
    "valid_until",
    "figure differs",
    "figure missing",
    "summary differs",
    "summary missing",
)
LESSER = ("extra figure", "extra summary", "finding missing", "extra finding")
MOST_GROUPS = 25


def differences(old: Result, new: Result) -> Iterator[tuple[str, str]]:
    """Yield the kind of each difference, and what it is about."""
    verdicts = (old["verdict"], new["verdict"])
    if "crash" in verdicts:
        for side, result in (("release", old), ("new", new)):
            if result["verdict"] == "crash":
                yield "crash", f"{result['error']} in {side}"
        return
    if "refused" in verdicts:
        if old["verdict"] != new["verdict"]:
            yield "refused on one side", "by release" if old["verdict"] == "refused" else "by new"
        return
    if old["verdict"] != new["verdict"]:
        yield "verdict", " → ".join(verdicts)
    elif old["valid_until"] != new["valid_until"]:
        yield "valid_until", "date"
    for series in old["figures"] | new["figures"]:
        yield from _numbers("figure", old["figures"].get(series, {}), new["figures"].get(series, {}))
    yield from _numbers("summary", old["summary"], new["summary"])
    for finding in _findings(old) - _findings(new):
        yield "finding missing", finding
    for finding in _findings(new) - _findings(old):
        yield "extra finding", finding


def _numbers(what: str, old: Result, new: Result) -> Iterator[tuple[str, str]]:
    for name in old | new:
        if name not in new:
            yield f"{what} missing", name
        elif name not in old:
            yield f"extra {what}", name
        elif not _same(old[name], new[name]):
            yield f"{what} differs", name


def _same(old: float | None, new: float | None) -> bool:
    """None is an infinite figure."""
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-13)


def _findings(result: Result) -> set[str]:
    return {f"({finding['status']}, {finding['clause']})" for finding in result["findings"]}


def is_serious(old: Results, new: Results) -> bool:
    return any(kind in SERIOUS for name in old for kind, _ in differences(old[name], new[name]))


def _procedure(name: str) -> str:
    return name.partition("_")[0]


def _tally(words: list[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common())


def _verdicts(old: Result, new: Result) -> str:
    return old["verdict"] if old["verdict"] == new["verdict"] else f"{old['verdict']}→{new['verdict']}"


def print_report(old: Results, new: Results) -> None:
    print(f"{len(old)} sessions; by the release: {_tally([result['verdict'] for result in old.values()])}")
    for procedure in sorted({_procedure(name) for name in old}):
        verdicts = [old[name]["verdict"] for name in old if _procedure(name) == procedure]
        print(f"  {procedure}: {_tally(verdicts)}")
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name in old:
        for kind, subject in sorted(set(differences(old[name], new[name]))):
            found[kind][f"{_procedure(name)} {subject}"].append(name)
    if not found:
        print("No difference.")
    for kind in (*SERIOUS, *LESSER):
        if kind in found:
            _print_kind(kind, found[kind], old, new)


def _print_kind(kind: str, groups: dict[str, list[str]], old: Results, new: Results) -> None:
    sessions = {name for names in groups.values() for name in names}
    print(f"\n{kind}{' (lesser)' if kind in LESSER else ''}: {len(sessions)} sessions")
    largest = sorted(groups, key=lambda group: len(groups[group]), reverse=True)
    for group in sorted(largest[:MOST_GROUPS]):
        names = groups[group]
        verdicts = _tally([_verdicts(old[name], new[name]) for name in names])
        print(f"  {group}: {len(names)} [{verdicts}]  {' '.join(names[:3])}")
    if len(groups) > MOST_GROUPS:
        print(f"  and {len(groups) - MOST_GROUPS} smaller groups; narrow the run with --only")


def print_sides(old: Results, new: Results) -> None:
    for name in old:
        _print_result(f"{name}, release", old[name])
        _print_result(f"{name}, new", new[name])
        found = sorted(set(differences(old[name], new[name])))
        print("\n".join(f"{kind}: {subject}" for kind, subject in found) or "No difference.")


def _print_result(title: str, result: Result) -> None:
    print(f"== {title}: {result['verdict']}")
    if "message" in result:
        print(result["message"])
        return
    print(f"  valid until {result['valid_until']}")
    for series, figures in [*result["figures"].items(), ("summary", result["summary"])]:
        print(f"  {series}: {' '.join(f'{name}={value}' for name, value in figures.items())}")
    for finding in result["findings"]:
        print(f"  {finding['status']} ({finding['clause']}) {finding['series'] or '-'}: {finding['message']}")

"""Judge seeded sessions with a released poverka and with this one, and report where they differ.

    python benchmarks/compare --release PYTHON [--count 3000] [--seed 1] [--keep DIR] [--only SUBSTRING]
    python benchmarks/compare --release PYTHON [--keep DIR] --show FILE

PYTHON has the release installed. Exit 1 means another verdict or date, a refusal on one side, a crash, or a
figure that differs or is missing. Extra figures and other findings are only reported.
"""

import argparse
import hashlib
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from corpus import write_sessions
from differences import Result, is_serious, print_report, print_sides

JUDGE = Path(__file__).with_name("judge.py")


def judge(python: str, files: list[Path]) -> dict[str, Result]:
    """Return the results by file name."""
    if not files:
        return {}
    paths = json.dumps([str(file) for file in files])
    # -I keeps PYTHONPATH from giving both sides the same code.
    done = subprocess.run([python, "-I", JUDGE], input=paths, stdout=subprocess.PIPE, text=True, check=True)
    return {file.name: result for file, result in zip(files, json.loads(done.stdout), strict=True)}


def judge_cached(python: str, files: list[Path], cache: Path) -> dict[str, Result]:
    """Results are kept by the interpreter and the file's content, so a changed file is judged again."""
    known = json.loads(cache.read_text(encoding="utf-8")) if cache.exists() else {}
    keys = {file.name: hashlib.sha256(python.encode() + file.read_bytes()).hexdigest() for file in files}
    new = [file for file in files if keys[file.name] not in known]
    for name, result in judge(python, new).items():
        known[keys[name]] = result
    cache.write_text(json.dumps(known), encoding="utf-8")
    return {name: known[key] for name, key in keys.items()}


def compare(options: argparse.Namespace, folder: Path) -> int:
    if options.show and Path(options.show).is_file():
        files = [Path(options.show)]
    else:
        wanted = Path(options.show).name if options.show else options.only
        files = write_sessions(folder, count=options.count, seed=options.seed, only=wanted)
    if not files:
        print("No session has such a name. Check it, and --count and --seed.", file=sys.stderr)
        return 2
    with ThreadPoolExecutor() as pool:
        released = pool.submit(judge_cached, options.release, files, folder / "release.json")
        new = judge(sys.executable, files)
        old = released.result()
    if options.show:
        print_sides(old, new)
    else:
        print_report(old, new)
    return int(is_serious(old, new))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--release", required=True, metavar="PYTHON", help="the Python of the release")
    parser.add_argument("--count", type=int, default=3000, help="how many sessions")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the files and the release's results")
    parser.add_argument("--only", default="", metavar="SUBSTRING", help="of the file names to judge")
    parser.add_argument("--show", metavar="FILE", help="print both sides for a path, or a name in the report")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            return compare(options, folder)
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"Cannot compare: {error}", file=sys.stderr)
            return 2


if __name__ == "__main__":
    sys.exit(main())

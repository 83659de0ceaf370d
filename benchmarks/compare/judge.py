"""Runs in each side's Python: a JSON list of paths in, a JSON list of results out."""

import json
import sys
import traceback
from typing import Any

from poverka import api


def result_of(path: str) -> dict[str, Any]:
    try:
        return api.assess(api.load(path)).to_json()
    except api.UserError as error:
        return {"verdict": "refused", "message": str(error)}
    except Exception as error:
        return {"verdict": "crash", "error": type(error).__name__, "message": traceback.format_exc()}


if __name__ == "__main__":
    json.dump([result_of(path) for path in json.load(sys.stdin)], sys.stdout)

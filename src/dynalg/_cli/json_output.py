"""A report as one line of JSON, whose long lists are written as they are made."""

import json
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

_BATCH = 1024


def print_json(report: dict[str, Any]) -> None:
    """Print a report. Its integers may be of any length, and a value may be an iterator."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        sys.stdout.writelines(_pieces(report))
    finally:
        sys.set_int_max_str_digits(limit)


def _pieces(report: dict[str, Any]) -> Iterator[str]:
    opening = "{"
    for key, value in report.items():
        yield f"{opening}{json.dumps(key)}: "
        yield from _listed(value) if isinstance(value, Iterator) else [json.dumps(value)]
        opening = ", "
    yield "}\n"


def _listed(items: Iterator[Any]) -> Iterator[str]:
    yield "["
    separator = ""
    while batch := list(islice(items, _BATCH)):
        yield separator + json.dumps(batch)[1:-1]
        separator = ", "
    yield "]"

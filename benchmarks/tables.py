"""The manual's measured tables."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def head(*columns: str) -> list[str]:
    return [row(*columns), row(*["---"] * len(columns))]


def hardware() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    model = processor[1] if processor else platform.machine()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "numba", "igraph", "networkx"))
    return (
        f"Measured on {os.cpu_count()} cores of {model} "
        f"with {memory:.0f} GiB of memory, under Python {platform.python_version()},\n{packages}."
    )


def publish(name: str, lines: list[str], part: str = "") -> None:
    """Replace the measured part of a page, or one of several, which then has a name."""
    mark = f"measured {part}".strip()
    tables = re.compile(f"(<!-- {mark} -->\n).*?(<!-- end of measured -->)", re.DOTALL)
    page = DOCS / name
    lines = ["", *lines, "", hardware(), ""] if part else ["", hardware(), "", *lines, ""]
    text = tables.sub(lambda m: m[1] + "\n".join([*lines, m[2]]), page.read_text("utf-8"))
    page.write_text(text, "utf-8")

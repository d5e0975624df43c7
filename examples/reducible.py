"""Count the systems of n states that are a product of two smaller ones.

python examples/reducible.py 4 6 8 9 10 12
python examples/reducible.py 4 6 8 9 10 12 --dask
"""

import argparse
import sys
from contextlib import contextmanager, nullcontext

import dynalg


def is_reducible(system):
    return system.size > 1 and not dynalg.is_irreducible(system)


def rows(sizes, **where):
    """Yield (states, systems, reducible systems) for each size."""
    for n in sizes:
        found = dynalg.sweep(is_reducible, n, **where)
        yield n, found.checked, found.counts[True]


@contextmanager
def local_client(workers=None):
    """Start a Dask cluster that only this machine can reach."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise dynalg.InputError(
            '--dask needs Dask; in a clone, run: pip install ".[dask]"'
        ) from None

    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,  # The work is in Python, so threads would take turns.
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("states", type=int, nargs="*", default=[4, 6, 8, 9, 10])
    parser.add_argument("--dask", action="store_true", help="run on a local Dask cluster")
    parser.add_argument("--workers", type=int, help="processes; by default, one for each core")
    options = parser.parse_args()
    if options.workers is not None and options.workers < 1:
        parser.error("--workers must be at least 1")
    try:
        with (
            local_client(options.workers) if options.dask else nullcontext() as client,
            dynalg.show_progress(sys.stderr.isatty()),
        ):
            where = {"client": client} if options.dask else {"workers": options.workers}
            print("states   systems  reducible")
            for n, systems, reducible in rows(options.states, **where):
                print(f"{n:6} {systems:9} {reducible:10}", flush=True)
    except dynalg.DynalgError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()

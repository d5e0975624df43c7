"""The mutants of a screen, by how far they move its phenotypes from the wild type's."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

from dynalg._analyses.asking import NamedPins
from dynalg._analyses.fates_table import Fates, Mutant
from dynalg._networks.structure.question import Given
from dynalg._runtime.watch import checkpoint

Measure = tuple[int, str]  # A phenotype's place, and "always" or "sometimes".
Column = tuple[Measure, Given]


class Ranking:
    """Each phenotype's share in each mutant that was reached, and the mutants worth a row.

    Attributes:
        states: For each mutant and column, the starting states that end so.
        totals: For each `given`, its starting states. They are the same in every mutant.
        ranked: The mutants, by their greatest change, and then by the sum of their changes.
        unchanged: How many others have just the wild type's shares.
        redundant: How many others have just the shares that some of their pins give alone.
        greatest: Each column's greatest change, up or down.
    """

    def __init__(self, table: Fates) -> None:
        self.totals: dict[Given, int] = {}
        tallies = defaultdict[Mutant, Counter[Column]](Counter)
        for row in table:
            checkpoint()
            states = tallies[Mutant(tuple(row.pins.items()), row.label)]
            self.totals[given := tuple(row.given.values())] = row.total
            for measure in enumerate(row.outcome.values()):
                if measure[1] != "never":
                    states[measure, given] += row.states
        self.states = {mutant.pins: states for mutant, states in tallies.items()}
        self.unchanged = self.redundant = 0
        self.greatest = defaultdict[Column, Fraction](Fraction)
        self._reference = self.states.get((), Counter())
        scores = {}
        for pins, states in self.states.items():
            checkpoint()
            parts = [part for size in range(1, len(pins)) for part in combinations(pins, size)]
            if states == self.states.get(()):
                self.unchanged += bool(pins)
            elif any(states == self.states.get(part) for part in parts):
                self.redundant += 1
            else:
                sizes = {c: abs(self.change(pins, c)) for c in {*states, *self._reference}}
                for column, size in sizes.items():
                    self.greatest[column] = max(self.greatest[column], size)
                scores[pins] = -max(sizes.values(), default=0), -sum(sizes.values()), len(pins)
        self.ranked = sorted(scores, key=scores.__getitem__)

    def change(self, pins: NamedPins, column: Column) -> Fraction:
        """Return a mutant's share less the wild type's, or less nothing if that is unknown."""
        return Fraction(self.states[pins][column] - self._reference[column], self.totals[column[1]])

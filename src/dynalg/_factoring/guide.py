"""Tell a search that has begun to branch which sums can be its left side.

With a monomial for each colour, a level of the census is an integer polynomial, and so is a `Top`.
Those factor uniquely. So but for a number and a monomial, the left side of any split is a product
of some of the irreducible factors: a *grouping*. The polynomial is the product of those of any
known factors of the system, which are far smaller, and are factored in its place.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from dynalg._factoring.census import Census
from dynalg._factoring.monomials import GROUND, Name, Namer, TooLargeError
from dynalg._factoring.polynomials import Polynomial, Reduced, multiply

# The guide waits until the search has spent as long as its own work would take.
_LEAST_MOVES = 500  # Importing FLINT takes 50 ms, and a move up to 0.1 ms.
_MOVES_A_NAME = 1  # Naming a colour takes about as long as a move.
_MOST_GROUPINGS = 5000  # Each is multiplied out and kept, and tried for each greatest colour.


class _Known:
    """A known factor, with the names of its colours on the levels that have been needed."""

    def __init__(self, census: Census, power: int) -> None:
        self.census = census
        self.power = power
        self._names = [[GROUND]]

    def unnamed(self, k: int) -> int:
        """Count the colours up to a level that have no name yet."""
        return sum(len(self.census.level(j)) for j in range(len(self._names), k + 1))

    def names(self, k: int, namer: Namer) -> list[Name]:
        for j in range(len(self._names), k + 1):
            level, lower = self.census.level(j), self._names[-1]
            self._names.append([namer.name(level.colour(at), j, lower) for at in range(len(level))])
        return self._names[k]

    def factors(self, k: int, of_top: bool, namer: Namer) -> Counter[Reduced]:
        """Factor a level, or the `Top` of its greatest colour."""
        level = self.census.level(k)
        if of_top:
            names, terms = self.names(k - 1, namer), level.colour(len(level) - 1)[1]
        else:
            names, rest = self.names(k, namer), level.rest()
            terms = tuple([(colour, rest.left[colour]) for colour in rest.order])
        return namer.factors([(names[colour].monomial, count) for colour, count in terms])


class Guide:
    """The groupings of one system's levels, worked out once branching has cost as much."""

    def __init__(self, census: Census) -> None:
        self.namer = Namer()
        self._known = [_Known(census, 1)]
        self._pending: Callable[[], Sequence[tuple[Census, int]]] | None = None
        self._moves = 0
        self._factors: dict[tuple[int, bool], Counter[Reduced] | None] = {}
        self._groupings: dict[tuple[object, ...], list[Polynomial] | None] = {}

    def learn(self, factors: Callable[[], Sequence[tuple[Census, int]]]) -> None:
        """Take a way to get the censuses of some factors of the system, with their powers."""
        self._pending = factors

    def groupings(
        self, k: int, of_top: bool, most: tuple[int, int], moves: int
    ) -> list[Polynomial] | None:
        """List the left sides for a level, or for the `Top` of its greatest colour.

        The counts of each side add up to `most` or less. The search has made so many `moves` since
        it last asked, and if the answer is `None`, it must go on alone.
        """
        self._moves += moves
        if self._moves < _LEAST_MOVES:
            return None
        if self._pending:
            self._known = [_Known(census, power) for census, power in self._pending()]
            self._pending = None
            self._factors = {key: found for key, found in self._factors.items() if found}
        if (k, of_top) not in self._factors:
            cost = sum(known.unnamed(k - 1 if of_top else k) for known in self._known)
            if self._moves < _LEAST_MOVES + cost * _MOVES_A_NAME:
                return None
            self._factors[k, of_top] = self._factored(k, of_top)
        factors = self._factors[k, of_top]
        if factors is None:
            return None
        if (k, of_top, most) not in self._groupings:
            self._groupings[k, of_top, most] = _groupings(factors, most)
        return self._groupings[k, of_top, most]

    def _factored(self, k: int, of_top: bool) -> Counter[Reduced] | None:
        found: Counter[Reduced] = Counter()
        try:
            for known in self._known:
                for factor, power in known.factors(k, of_top, self.namer).items():
                    found[factor] += power * known.power
        except TooLargeError:
            return None
        return found


def _groupings(factors: Counter[Reduced], most: tuple[int, int]) -> list[Polynomial] | None:
    """Multiply out each choice of factors that leaves room on both sides, unless they are many."""
    # A factor of a sum with positive coefficients has a positive total, as its greatest term has.
    totals = {factor: sum(count for _, count in factor) for factor in factors}
    choices: list[tuple[tuple[Reduced, ...], int, int]] = [((), 1, 1)]
    for factor, power in factors.items():
        longer = []
        for chosen, left, right in choices:
            for taken in range(power + 1):
                own = left * totals[factor] ** taken
                other = right * totals[factor] ** (power - taken)
                if own <= most[0] and other <= most[1]:
                    longer.append((chosen + (factor,) * taken, own, other))
            if len(longer) > _MOST_GROUPINGS:
                return None
        choices = longer
    found = []
    for chosen, _, _ in choices:
        product: Polynomial = {(): 1}
        for factor in chosen:
            product = multiply(product, factor)
        if min(product.values()) > 0:
            found.append(product)
    return found

"""Networks, as values that keep their rules."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex, final

from dynalg._algebra.system import HasSystem, System
from dynalg._algebra.value import Value
from dynalg._networks.engines.table import tabulate
from dynalg._networks.model.circuit import Circuit, Gate
from dynalg._networks.model.genes import Gene, Model, Update, restricted, space_of_genes, update_of
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import nearest, shown
from dynalg._runtime.watch import Limited, within
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor, Table
from dynalg._trees.integers import whole

if TYPE_CHECKING:  # These are imported late, so that a command with no network starts quickly.
    from dynalg._networks.engines.dynamics import Dynamics
    from dynalg._networks.model.encoding import Coding, Runner


@final
class Network(Value, HasSystem):
    """Genes with rules, all updated at once. A name with no rule is an input, and keeps its value.

    Rules are written as in a ``.bnet`` file. No question needs a table of the states, except
    `to_table`. Two networks are equal if they have the same genes and levels, in the same order,
    and the same successor in every state.

    A state is a number, and so is each entry of an attractor's `cycle`: `levels` turns it into a
    level for each of `genes`. ``Network(net.rules)`` makes a pinned gene a constant rule, which has
    twice the states.

    >>> net = Network({"a": "!b", "b": "a & c"})
    >>> net.genes, net.inputs, net.cycles()
    (('a', 'b', 'c'), ('c',), {1: 1, 4: 1})
    >>> list(net.fix({"c": 0}).attractors())
    [Attractor(cycle=(1,), basin=4)]
    """

    __module__ = "dynalg"
    _model: Model

    def __new__(cls, rules: Mapping[str, str]) -> "Network":
        from dynalg._networks.model.grammar import model_of

        return from_model(model_of(rules))

    @cached_property
    def _space(self) -> Space:
        return space_of_genes(self._model.genes)

    @cached_property
    def _update(self) -> Update:
        return update_of(self._model)

    @cached_property
    def _dynamics(self) -> "Dynamics":
        from dynalg._networks.engines.dynamics import Dynamics

        return Dynamics(self._update)

    @cached_property
    def _stepper(self) -> "tuple[Coding, Runner]":
        from dynalg._networks.model.encoding import Coding, Runner

        return (coding := Coding(self._update)), Runner(coding.step)

    @cached_property
    def _wiring(self) -> dict[int, set[int]]:
        from dynalg._networks.structure.regulation import regulators

        return regulators(self._update)

    @property
    def genes(self) -> tuple[str, ...]:
        """The genes' names, the first being the lowest digit of a state's number."""
        return self._space.genes

    @property
    def inputs(self) -> tuple[str, ...]:
        """The genes that have no rule and are not pinned."""
        return tuple(g.name for g in self._model.genes if g.targets is None and g.pinned is None)

    @property
    def size(self) -> int:
        """The number of states."""
        return self._space.size

    @property
    def rules(self) -> dict[str, str]:
        """``{gene: its rule as text}``, with any schedule written in, and a pin as its level."""
        from dynalg._networks.model.spelling import rule_texts

        return rule_texts(self._model)

    def _place(self, name: str) -> int:
        if not isinstance(name, str):
            raise TypeError(f"a gene is named by a str, not by {name!r:.40}")
        if (gene := gene_named(self, name)) is None:
            raise InputError(f"{shown(name)} is not a gene here{nearest(name, self.genes)}")
        return self.genes.index(gene)

    def _places(self, names: Iterable[str]) -> list[int]:
        return list(map(self._place, [names] if isinstance(names, str) else names))

    def fix(self, levels: Mapping[str, SupportsIndex]) -> "Network":
        """Return the network with these genes pinned. Each has one level, whatever its rule."""
        if not isinstance(levels, Mapping):
            raise TypeError("fix takes a dict from gene names to levels")
        genes = list(self._model.genes)
        for name, value in levels.items():
            gene = genes[at := self._place(name)]
            if not isinstance(value, SupportsIndex):
                raise TypeError(f"the level of {shown(name)} must be an integer, not {value!r:.40}")
            level = operator.index(value)
            if not 0 <= level < gene.levels:
                raise InputError(
                    f"cannot fix {shown(gene.name)} at {brief(level)}: "
                    f"its levels are 0 to {gene.levels - 1}"
                )
            genes[at] = gene._replace(pinned=int(level))
        pinned = from_model(self._model._replace(genes=tuple(genes)))
        if self._model.faults:
            from dynalg._networks.structure.regulation import check_terms

            check_terms(pinned._update)
        return pinned

    def with_schedule(self, blocks: Iterable[Iterable[str]] | str) -> "Network":
        """Return the network in which one step updates each block of genes in turn.

        Genes that are left out form a last block, and any earlier schedule is dropped. The blocks
        may also be given as text, as in ``"a; b, c"``, or as ``"sequential"`` for one gene a block.

        >>> Network({"a": "b", "b": "a"}).with_schedule([["a"]]).rules
        {'a': 'b', 'b': 'b'}
        """
        named = blocks_in(blocks)
        places = [
            self._places(block) for block in ([[g] for g in self.genes] if named is None else named)
        ]
        for place, times in Counter([place for block in places for place in block]).items():
            if times > 1:
                raise InputError(f"the schedule has {shown(self.genes[place])} twice")
        return from_model(self._model._replace(blocks=tuple(map(tuple, filter(None, places)))))

    def modules(self, *, time_limit: float | None = None) -> list[tuple[str, ...]]:
        """Return the strongly connected sets of genes, regulators first.

        A gene regulates another if changing it alone ever changes the other's next level. Pinned
        genes belong to no module.
        """
        from dynalg._networks.structure.regulation import strong_components

        with within(time_limit):
            found = strong_components(self._wiring)
        return [tuple(self.genes[gene] for gene in module) for module in found]

    def restrict(self, genes: Iterable[str], *, time_limit: float | None = None) -> "Network":
        """Return the network of these genes, and of everything upstream of them."""
        from dynalg._networks.structure.regulation import upstream

        if not (places := set(self._places(genes))):
            raise InputError("restrict needs at least one gene")
        with within(time_limit):
            return from_model(restricted(self._model, sorted(upstream(self._wiring, places))))

    def _state(self, state: SupportsIndex) -> int:
        if (number := whole(state, "a state")) >= self.size:
            raise InputError(f"the states are 0 to {brief(self.size - 1)}, not {brief(number)}")
        return number

    def levels(self, state: SupportsIndex) -> tuple[int, ...]:
        """Return the level of each of `genes` in a state."""
        return self._space.levels(self._state(state))

    def step(self, state: SupportsIndex) -> int:
        """Return the number of a state's successor."""
        coding, runner = self._stepper
        return coding.number(runner.after(coding.code(self._state(state))))

    def cycles(self, *, time_limit: float | None = None) -> dict[int, int]:
        """Return ``{length: number of attractors}``, however many there are."""
        with within(time_limit):
            return self._dynamics.cycles.flat.cycles()

    def attractors(
        self, basins: bool = True, *, time_limit: float | None = None
    ) -> Iterator[Attractor]:
        """Yield each attractor. Without `basins`, which is often far quicker, each basin is `None`.

        They come by their least states, unless there are over 2^18 cyclic states.
        """
        return Limited(self._dynamics.attractors(basins), time_limit)

    def to_system(self, *, time_limit: float | None = None) -> System:
        """Return the exact system, by the cheapest route."""
        with within(time_limit):
            return self._dynamics.system

    def to_table(self, *, time_limit: float | None = None) -> Table:
        """Return the successor of every state. Past ``limits.states``, that is refused at once."""
        with within(time_limit):
            return tabulate(self._update)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._space.variables == other._space.variables and is_projection_of(self, other)

    def __hash__(self) -> int:
        return hash((self._space.variables, self.step(0), self.step(self.size - 1)))

    def __repr__(self) -> str:
        return f"<Network: {counted(len(self.genes), 'gene')}, {counted(self.size, 'state')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        circuit, genes, jump, faults, blocks = self._model
        gates = list(map(tuple, circuit.gates))
        return _restore, (
            gates,
            circuit.voters,
            list(map(tuple, genes)),
            jump,
            dict(faults),
            blocks,
        )


def _restore(gates: Any, voters: Any, genes: Any, *rest: Any) -> Network:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    circuit = Circuit()  # It is only ever copied from.
    circuit.gates, circuit.voters = [Gate(*gate) for gate in gates], voters
    return from_model(Model(circuit, tuple(Gene(*gene) for gene in genes), *rest))


def from_model(model: Model) -> Network:
    """Wrap what a reader found. If it may have faults, `fix` must be called before any use."""
    network = object.__new__(Network)
    object.__setattr__(network, "_model", model)
    return network


def model_in(network: Network) -> Model:
    """Return the rules as they were stated, which the caller must not change."""
    return network._model


def space_in(network: Network) -> Space:
    """Return the genes and their levels."""
    return network._space


def dynamics_of(network: Network) -> "Dynamics":
    """Return what works out and remembers the network's attractors."""
    return network._dynamics


def regulators_of(network: Network, genes: Iterable[str]) -> tuple[str, ...]:
    """Return the other genes that regulate some of these."""
    places = set(network._places(genes))
    others = {other for place in places for other in network._wiring[place]} - places
    return tuple(network.genes[place] for place in sorted(others))


def wiring_of(network: Network) -> dict[str, list[str]]:
    """Return the regulators of each gene that is not pinned."""
    genes = network.genes
    return {genes[g]: [genes[r] for r in sorted(some)] for g, some in network._wiring.items()}


def groups_in(network: Network) -> list[Network]:
    """Return the smallest groups of genes that do not regulate each other."""
    from dynalg._networks.structure.percolation import connected

    groups = connected([gene, *others] for gene, others in network._wiring.items())
    if groups == [list(range(len(network.genes)))]:
        return [network]
    return [from_model(restricted(network._model, genes)) for genes in groups]


def is_projection_of(part: Network, whole: Network) -> bool:
    """Tell whether the genes of `part`, pinned ones aside, step in just the same way in `whole`."""
    from dynalg._networks.structure.regulation import is_projection

    return is_projection(part._update, whole._update)


def gene_named(network: Network, name: str) -> str | None:
    """Return the gene that has this name, or else this id."""
    if name in network.genes:
        return name
    return next((gene.name for gene in network._model.genes if gene.alias == name), None)


def blocks_in(schedule: Iterable[Iterable[str]] | str) -> list[list[str]] | None:
    """Return a schedule's blocks of names, or `None` for one gene a block."""
    if not isinstance(schedule, Iterable):
        raise TypeError(f"a schedule is a list of blocks of genes, not {schedule!r:.40}")
    if not isinstance(schedule, str):
        return [[block] if isinstance(block, str) else list(block) for block in schedule]
    if schedule.strip() == "sequential":
        return None
    return [[n.strip() for n in block.split(",") if n.strip()] for block in schedule.split(";")]

"""Networks, as values that keep their rules."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex, final

from dynalg._algebra.system import HasSystem, System
from dynalg._algebra.value import Value
from dynalg._networks.engines.table import tabulate
from dynalg._networks.model.circuit import Circuit, Gate
from dynalg._networks.model.genes import Gene, Model, space_of_genes
from dynalg._networks.model.update import Update, restricted, synchronous, update_of
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.graphs import connected_components, reachable
from dynalg._runtime.messages import nearest, shown
from dynalg._runtime.watch import Limited, within
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor, Table
from dynalg._trees.integers import whole

if TYPE_CHECKING:  # These are imported late, so that a command with no network starts quickly.
    from dynalg._networks.engines.dynamics import Dynamics
    from dynalg._networks.model.encoding import BinaryEncoding, Simulator


@final
class Network(Value, HasSystem):
    """A Boolean network, or one with several levels: genes with rules, all updated at once.

    No question needs a table of the states, except `to_table`. Two networks are equal if they have
    the same genes and levels, in the same order, and the same successor in every state.

    A state is a number, and so is each entry of an attractor's `cycle`: `levels` turns it into a
    level for each of `genes`. ``Network(net.rules)`` makes a pinned gene a constant rule, which has
    twice the states.

    Args:
        rules: Each gene's rule, written as in a ``.bnet`` file. A name with no rule is an *input*,
            and keeps its value. For a file, or for several levels, use `load_network`.

    Raises:
        InputError: A rule cannot be read.

    Example:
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
    def _place_of(self) -> dict[str, int]:
        """Each gene's place, by its name or else by its id."""
        genes = list(enumerate(self._model.genes))
        return {g.alias: at for at, g in genes[::-1] if g.alias} | {g.name: at for at, g in genes}

    @cached_property
    def _update(self) -> Update:
        return update_of(self._model)

    @cached_property
    def _dynamics(self) -> "Dynamics":
        from dynalg._networks.engines.dynamics import Dynamics

        return Dynamics(self._update)

    @cached_property
    def _stepper(self) -> "tuple[BinaryEncoding, Simulator]":
        from dynalg._networks.model.encoding import BinaryEncoding, Simulator

        return (encoding := BinaryEncoding(self._update)), Simulator(encoding.step)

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
        if name not in self._place_of:
            raise InputError(f"{shown(name)} is not a gene here{nearest(name, self.genes)}")
        return self._place_of[name]

    def _places(self, names: Iterable[str]) -> list[int]:
        return list(map(self._place, [names] if isinstance(names, str) else names))

    def fix(self, levels: Mapping[str, SupportsIndex]) -> "Network":
        """Pin genes: a knock-out, an over-expression, or a setting of the inputs.

        A pinned gene has one level, whatever its rule, so the network has fewer states.

        Args:
            levels: The level of each gene to pin.

        Returns:
            The mutant. This network is unchanged.

        Raises:
            InputError: There is no such gene, or it has no such level.

        Example:
            >>> mutant = Network({"a": "!b", "b": "a"}).fix({"b": 0})
            >>> mutant.size, mutant.cycles()
            (2, {1: 1})
        """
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
            from dynalg._networks.structure.equivalence import check_terms

            check_terms(pinned._update)
        return pinned

    def with_schedule(self, blocks: Iterable[Iterable[str]] | str) -> "Network":
        """Update the genes block by block: a block-sequential schedule.

        Args:
            blocks: The genes of each block, in turn. They may also be given as text, as in
                ``"a; b, c"``, or as ``"sequential"`` for one gene a block. Genes that are left out
                form a last block.

        Returns:
            The network whose one step runs all the blocks. Any earlier schedule is dropped.

        Raises:
            InputError: A gene is unknown, or is given twice.

        Example:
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
        """Find the strongly connected components of the influence graph.

        A gene regulates another if changing it alone ever changes the other's next level.

        Args:
            time_limit: The most seconds to work.

        Returns:
            The genes of each module, regulators first. Pinned genes belong to none.

        Raises:
            LimitError: Time or memory ran out.

        Example:
            >>> Network({"a": "!b & c", "b": "a", "d": "b"}).modules()
            [('c',), ('a', 'b'), ('d',)]
        """
        from dynalg._networks.structure.regulation import modules

        with within(time_limit):
            found = modules(self._wiring)
        return [tuple(self.genes[gene] for gene in module) for module in found]

    def restrict(self, genes: Iterable[str], *, time_limit: float | None = None) -> "Network":
        """Keep some genes, and everything upstream of them.

        Args:
            genes: The names of the genes to keep.
            time_limit: The most seconds to work.

        Returns:
            A network whose genes step just as they do in this one.

        Raises:
            InputError: A gene is unknown, or none is given.
            LimitError: Time or memory ran out.

        Example:
            >>> Network({"a": "!b", "b": "a", "c": "b"}).restrict(["a"]).genes
            ('a', 'b')
        """
        if not (places := set(self._places(genes))):
            raise InputError("restrict needs at least one gene")
        with within(time_limit):
            return from_model(restricted(self._model, sorted(reachable(self._wiring, places))))

    def _state(self, state: SupportsIndex) -> int:
        if (number := whole(state, "a state")) >= self.size:
            raise InputError(f"the states are 0 to {brief(self.size - 1)}, not {brief(number)}")
        return number

    def levels(self, state: SupportsIndex) -> tuple[int, ...]:
        """Decode a state.

        Args:
            state: A state's number.

        Returns:
            The level of each of `genes`.

        Raises:
            InputError: There is no such state.

        Example:
            >>> Network({"a": "!b", "b": "a"}).levels(2)
            (0, 1)
        """
        return self._space.levels(self._state(state))

    def step(self, state: SupportsIndex) -> int:
        """Update a state once.

        Args:
            state: A state's number.

        Returns:
            The number of its successor.

        Raises:
            InputError: There is no such state.

        Example:
            >>> Network({"a": "!b", "b": "a"}).step(1)
            3
        """
        encoding, simulator = self._stepper
        return encoding.number(simulator.after(encoding.code(self._state(state))))

    def cycles(self, *, time_limit: float | None = None) -> dict[int, int]:
        """Count the attractors by length, however many there are and however long.

        Args:
            time_limit: The most seconds to work.

        Returns:
            ``{length: number of attractors}``, by rising length.

        Raises:
            LimitError: Time or memory ran out.

        Example:
            >>> Network({"a": "b", "b": "a"}).cycles()
            {1: 2, 2: 1}
        """
        with within(time_limit):
            return self._dynamics.cycles.lengths()

    def attractors(
        self, basins: bool = True, *, time_limit: float | None = None
    ) -> Iterator[Attractor]:
        """List the attractors: the cycles in which trajectories end.

        An attractor's *basin* counts the states that end in it. A large network's attractors come
        from decision diagrams, or from SAT, after Dubrova and Teslenko (arXiv:0901.4448).

        Args:
            basins: Whether to count the basins. Without them, which is often far quicker, each
                basin is `None`.
            time_limit: The most seconds to work.

        Returns:
            An iterator of each `Attractor`. They come by their least states, unless there are over
            2^18 cyclic states.

        Raises:
            LimitError: Time or memory ran out, or an attractor is longer than ``limits.states``.

        Example:
            >>> list(Network({"a": "a & b", "b": "a"}).attractors())
            [Attractor(cycle=(0,), basin=3), Attractor(cycle=(3,), basin=1)]
        """
        return Limited(self._dynamics.attractors(basins), time_limit)

    def to_system(self, *, time_limit: float | None = None) -> System:
        """Find the dynamics up to isomorphism: every cycle, with the trees that lead into it.

        Args:
            time_limit: The most seconds to work.

        Returns:
            The exact `System`.

        Raises:
            LimitError: Time or memory ran out.

        Example:
            >>> Network({"a": "!b", "b": "a"}).to_system()
            C4
        """
        with within(time_limit):
            return self._dynamics.system

    def to_table(self, *, time_limit: float | None = None) -> Table:
        """List the state transition graph.

        Args:
            time_limit: The most seconds to work.

        Returns:
            A `Table` with the successor of every state.

        Raises:
            LimitError: Time ran out, or there are more states than ``limits.states``, which is
                refused at once.

        Example:
            >>> Network({"a": "!b", "b": "a"}).to_table().successors.tolist()
            [1, 3, 0, 2]
        """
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


def module_sizes(network: Network) -> list[int]:
    """Return, for each module, the size of the network that `restrict` would give for it."""
    from dynalg._networks.structure.regulation import states_down_to

    return states_down_to(network._wiring, network._space.radices)


def groups_in(network: Network) -> list[Network]:
    """Return the smallest groups of genes that do not regulate each other."""
    groups = connected_components(network._wiring)
    if groups == [list(range(len(network.genes)))]:
        return [network]
    model = synchronous(network._model)
    return [from_model(restricted(model, genes)) for genes in groups]


def is_projection_of(part: Network, whole: Network) -> bool:
    """Tell whether the genes of `part`, pinned ones aside, step in just the same way in `whole`."""
    from dynalg._networks.structure.equivalence import is_projection

    return is_projection(part._update, whole._update)


def gene_named(network: Network, name: str) -> str | None:
    """Return the gene that has this name, or else this id."""
    return network.genes[network._place_of[name]] if name in network._place_of else None


def blocks_in(schedule: Iterable[Iterable[str]] | str) -> list[list[str]] | None:
    """Return a schedule's blocks of names, or `None` for one gene a block."""
    if not isinstance(schedule, Iterable):
        raise TypeError(f"a schedule is a list of blocks of genes, not {schedule!r:.40}")
    if not isinstance(schedule, str):
        return [[block] if isinstance(block, str) else list(block) for block in schedule]
    if schedule.strip() == "sequential":
        return None
    return [[n.strip() for n in block.split(",") if n.strip()] for block in schedule.split(";")]

"""Networks, as values that keep their rules."""

import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, SupportsIndex, final

from dynalg._algebra.system import HasSystem, System
from dynalg._algebra.value import Value
from dynalg._networks.engines.table import tabulate
from dynalg._networks.model.circuit import Circuit, Gate
from dynalg._networks.model.genes import Gene, Model, pins_of, space_of_genes
from dynalg._networks.model.initial import Odds
from dynalg._networks.model.update import Update, restricted, synchronous, update_of
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.graphs import connected_components, reachable
from dynalg._runtime.messages import shown, spelled
from dynalg._runtime.watch import Limited, within
from dynalg._tables.reading import State, StateNames, level_of, state_in
from dynalg._tables.states import NetworkState, Space, state_type
from dynalg._tables.table import Attractor, Table, table_on
from dynalg._tables.trajectory import Trajectory, followed

if TYPE_CHECKING:  # These are imported late, so that a command with no network starts quickly.
    from dynalg._networks.engines.dynamics import Dynamics
    from dynalg._networks.engines.steady import FixedPoints, SteadyStates
    from dynalg._networks.model.conditions import Condition, Start
    from dynalg._networks.model.encoding import BinaryEncoding, Simulator
    from dynalg._networks.structure.signs import Sign


@final
class Network(Value, HasSystem):
    """A Boolean network, or one with several levels: genes with rules, all updated at once.

    No question needs a table of the states, except `to_table`. Two networks are equal if they have
    the same genes and levels, in the same order, and the same successor in every state.

    A state is a number that knows its genes, and so is each entry of an attractor's `cycle`:
    `state` finds one, and `names` and `levels` decode it. ``Network(net.rules)`` makes a pinned
    gene a constant rule, which has twice the states.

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
    def _state_type(self) -> type[NetworkState]:
        return state_type(self._space.variables)

    @cached_property
    def _update(self) -> Update:
        return update_of(self._model)

    @cached_property
    def _dynamics(self) -> "Dynamics":
        from dynalg._networks.engines.dynamics import Dynamics

        return Dynamics(self._update)

    @cached_property
    def _unscheduled(self) -> Update:
        return update_of(self._model._replace(blocks=())) if self._model.blocks else self._update

    @cached_property
    def _steady(self) -> "SteadyStates":
        from dynalg._networks.engines.steady import SteadyStates

        return SteadyStates(self._unscheduled)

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

    @property
    def names(self) -> Sequence[str]:
        """The name of each state, by the genes that are on: ``net.names[state]``."""
        return StateNames(self._space)

    @property
    def start(self) -> str | None:
        """Where the model's own file says that it starts, as a condition, or else `None`.

        It comes from MaBoSS's ``istate`` or BooleanNet's initial values, less the pinned genes.
        `fates`, `screen` and `trajectory` use it when they are given no other. If the file gives
        uneven odds, which no count of states can follow, reading it raises `InputError`.
        """
        from dynalg._networks.model.own_start import own_start

        return own_start(self._model)

    def _places(self, names: Iterable[str]) -> list[int]:
        return list(map(self._space.place, [names] if isinstance(names, str) else names))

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
        genes, pins = list(self._model.genes), dict[int, int]()
        for name, value in levels.items():
            gene, level = genes[at := self._space.place(name)], level_of(name, value)
            if level not in gene.numbers:
                raise InputError(
                    f"cannot fix {shown(gene.name)} at {brief(level)}: "
                    f"its levels are {gene.lowest} to {gene.numbers[-1]}"
                )
            if pins.setdefault(at, level) != level:  # By its name, and by its id.
                raise InputError(f"{shown(gene.name)} is pinned at two levels")
            genes[at] = gene._replace(pinned=level - gene.lowest)
        pinned = from_model(self._model._replace(genes=tuple(genes)))
        if self._model.faults:
            from dynalg._networks.structure.equivalence import check_terms

            check_terms(pinned._update, pinned._space)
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
        refuse_asynchronous(named := blocks_in(blocks, self._space.places), self._space.places)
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

    def state(self, state: State) -> int:
        """Find a state's number. Whatever takes a state takes each of these forms.

        A pinned gene drops out of the number, so do not work one out by hand. States compare as
        their numbers do: to compare those of two networks, give both to one network's `state`.

        Args:
            state: A dict from genes to levels; or a name such as ``"{CDH1 CI=2}"``, which lists the
                genes that are on; or a level for each of `genes`, as in ``(1, 0, 2)``, ``"102"`` or
                ``"a & !b & c=2"``; or a state of another network, which is read gene by gene; or a
                plain number. A gene that is left out is at its lowest level, and a pinned gene is
                at its pin whatever the state says.

        Returns:
            The number, as a `NetworkState`.

        Raises:
            InputError: There is no such gene, or it has no such level, or the text has two
                readings.

        Example:
            >>> net = Network({"a": "!b", "b": "a"})
            >>> net.state({"b": 1}), net.state("{a b}"), net.names[2]
            (2, 3, '{b}')
        """
        return self._state_type(state_in(self._space, self.size, state))

    def levels(self, state: State) -> tuple[int, ...]:
        """Decode a state.

        Args:
            state: A state, as for `state`.

        Returns:
            The level of each of `genes`.

        Raises:
            InputError: There is no such state.

        Example:
            >>> Network({"a": "!b", "b": "a"}).levels(2)
            (0, 1)
        """
        return self._space.levels(self.state(state))

    def step(self, state: State) -> int:
        """Update a state once.

        Args:
            state: A state, as for `state`.

        Returns:
            The number of its successor.

        Raises:
            InputError: There is no such state.

        Example:
            >>> Network({"a": "!b", "b": "a"}).step(1)
            3
        """
        encoding, simulator = self._stepper
        return self._state_type(encoding.number(simulator.after(encoding.code(self.state(state)))))

    def trajectory(
        self, state: State | None = None, *, time_limit: float | None = None
    ) -> Trajectory:
        """Follow a state to its attractor, and once round that.

        Args:
            state: The first state, as for `state`. By default it is `start`, if that is one state.
            time_limit: The most seconds to work.

        Returns:
            A `Trajectory`.

        Raises:
            InputError: There is no such state.
            LimitError: Time ran out, or it has more steps than a sixteenth of ``limits.states``.

        Example:
            >>> net = Network({"a": "a & b", "b": "a"})
            >>> [net.names[state] for state in net.trajectory("{a}").transient]
            ['{a}', '{b}']
        """
        with within(time_limit):
            first = self._own_state() if state is None else self.state(state)
            return followed(self._space, self.step, first)

    def _own_state(self) -> int:
        with located("give a state: "):
            if self.start is None:
                raise InputError("the model's file does not say where it starts")
            _, states = start_in(self, self.start)
            if states > 1:
                raise InputError(f"the model's file starts it in any of {brief(states)} states")
        return self.state(self.start)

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
        self, basins: bool = True, *, start: "Start" = None, time_limit: float | None = None
    ) -> Iterator[Attractor]:
        """List the attractors: the cycles in which trajectories end.

        An attractor's *basin* counts the states that end in it. A large network's attractors come
        from decision diagrams, or from SAT, after Dubrova and Teslenko (arXiv:0901.4448).

        Args:
            basins: Whether to count the basins. Without them, which is often far quicker, each
                basin is `None`.
            start: The starting states: a condition such as ``"a & !b"``, a dict from genes to
                levels, or one state. Each basin then counts only those, and an attractor that none
                of them reaches is left out.
            time_limit: The most seconds to work.

        Returns:
            An iterator of each `Attractor`. They come by their least states, unless there are over
            2^18 cyclic states. If the search for them is cut short, and there is no `start`, it
            yields those that it has found, each with the basin `None`, and then raises.

        Raises:
            InputError: The start cannot be read, or no state meets it.
            LimitError: Time or memory ran out, or an attractor is longer than ``limits.states``.

        Example:
            >>> list(Network({"a": "a & b", "b": "a"}).attractors())
            [Attractor(cycle=(0,), basin=3), Attractor(cycle=(3,), basin=1)]
        """
        with within(None if start is None else time_limit):
            dynamics = dynamics_of(self, start)
        found = Limited(dynamics.attractors(basins), time_limit)
        return Limited(map(partial(attractor_in, self), dynamics.keeping(found)), None)

    def fixed_points(self, *, time_limit: float | None = None) -> "FixedPoints":
        """Find the steady states, and no other attractor. Every update scheme has the same ones.

        Args:
            time_limit: The most seconds to list them, and to count them.

        Returns:
            An iterator of states, which are sorted if there are at most 1,024. Its ``count()``
            gives the number of them all, even if they are too many to list.

        Raises:
            LimitError: Time or memory ran out.

        Example:
            >>> net = Network({"a": "!b", "b": "!a"})
            >>> [net.names[state] for state in net.fixed_points()], net.fixed_points().count()
            (['{a}', '{b}'], 2)
        """
        from dynalg._networks.engines.steady import FixedPoints

        return FixedPoints(lambda: self._steady, self._state_type, time_limit)

    def trap_spaces(self, *, time_limit: float | None = None) -> Iterator[dict[str, int | range]]:
        """Find the minimal trap spaces of the rules. It needs the extra ``networks``.

        A *trap space* holds some genes at levels that their rules then keep, whatever the other
        genes do. Under every update scheme, each minimal one has an attractor in it. A fixed point
        is a trap space that holds every gene.

        Args:
            time_limit: The most seconds to work.

        Returns:
            An iterator of dicts, from each gene that is held, and not pinned, to its level, or to a
            ``range`` if it is held within several. They are sorted if there are at most 1,024.

        Raises:
            LimitError: Time or memory ran out.

        Example:
            >>> list(Network({"a": "a", "b": "a & !b"}).trap_spaces())
            [{'a': 0, 'b': 0}, {'a': 1}]
        """
        from dynalg._networks.engines.steady import trap_spaces

        return Limited(trap_spaces(self._unscheduled, self._space), time_limit)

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
            return table_on(self._space, tabulate(self._update).successors)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._space.variables == other._space.variables and is_projection_of(self, other)

    def __hash__(self) -> int:
        return hash((self._space.variables, self.step(0), self.step(self.size - 1)))

    def __repr__(self) -> str:
        return f"<Network: {counted(len(self.genes), 'gene')}, {counted(self.size, 'state')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        circuit, genes, jump, faults, blocks, start = self._model
        gates = list(map(tuple, circuit.gates))
        return _restore, (
            gates,
            circuit.voters,
            list(map(tuple, genes)),
            jump,
            dict(faults),
            blocks,
            list(map(tuple, start)),
        )


def _restore(
    gates: Any, voters: Any, genes: Any, jump: bool, faults: Any, blocks: Any, start: Any = ()
) -> Network:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    circuit = Circuit()  # It is only ever copied from.
    circuit.gates, circuit.voters = [Gate(*gate) for gate in gates], voters
    genes, start = tuple(Gene(*gene) for gene in genes), tuple(Odds(*odds) for odds in start)
    return from_model(Model(circuit, genes, jump, faults, blocks, start))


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


def attractor_in(network: Network, found: Attractor) -> Attractor:
    """Let the states of an engine's attractor know their genes."""
    return Attractor(tuple(map(network._state_type, found.cycle)), found.basin)


def dynamics_of(network: Network, start: "Start" = None) -> "Dynamics":
    """Return what works out and remembers the network's attractors, with basins from a start."""
    from dynalg._networks.engines.dynamics import Dynamics

    if start is None:
        return network._dynamics
    return Dynamics(_started(network, start_in(network, start)[0]))


def start_in(network: Network, start: "Start") -> "tuple[Condition, int]":
    """Read a user's set of starting states, and count them."""
    from dynalg._networks.engines.symbolic.starts import count_starts
    from dynalg._networks.model.conditions import start_condition
    from dynalg._networks.model.encoding import BinaryEncoding

    with located(f"{spelled('start')}: "):
        condition = start_condition(start, genes := network._model.genes)
        if start is None:
            return condition, network.size
        if not (counts := count_starts(BinaryEncoding(_started(network, condition)))):
            named = [genes[at] for at in sorted(condition.genes)]
            pins = [f"; {shown(gene)} is pinned at {n}" for gene, n in pins_of(named).items()]
            raise InputError(f"no state meets {shown(str(start))}{''.join(pins)}")
    return condition, counts[()]


def _started(network: Network, start: "Condition") -> Update:
    circuit = network._update.circuit.clone()
    gate = start.placed(circuit, network._model.genes).gate
    return network._update._replace(circuit=circuit, start=tuple(circuit.conjuncts(gate)))


def unscheduled(network: Network) -> Update:
    """Return the step in which all the rules act at once."""
    return network._unscheduled


def inputs_by_rule(network: Network) -> list[int]:
    """Return the genes, pinned ones aside, that have no rule or whose rule is themselves."""
    from dynalg._networks.structure.regulation import inputs, regulators

    return inputs(network._unscheduled, regulators(network._unscheduled, insist=False))


def regulators_of(network: Network, genes: Iterable[str]) -> tuple[str, ...]:
    """Return the other genes that regulate some of these."""
    places = set(network._places(genes))
    others = {other for place in places for other in network._wiring[place]} - places
    return tuple(network.genes[place] for place in sorted(others))


def wiring_of(network: Network) -> dict[str, list[str]]:
    """Return the regulators of each gene that is not pinned."""
    genes = network.genes
    return {genes[g]: [genes[r] for r in sorted(some)] for g, some in network._wiring.items()}


def signs_of(
    network: Network, wiring: Mapping[str, Iterable[str]]
) -> "dict[tuple[str, str], Sign]":
    """Return the sign of each regulator and target in a part of what `wiring_of` gives."""
    from dynalg._networks.structure.signs import signs

    genes, places = network.genes, network._space.places
    part = {places[gene]: [places[other] for other in some] for gene, some in wiring.items()}
    return {(genes[r], genes[g]): sign for (r, g), sign in signs(network._update, part).items()}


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

    free = {variable for variable in part._space.variables if len(variable.levels) > 1}
    return free <= set(whole._space.variables) and is_projection(part._update, whole._update)


def gene_named(network: Network, name: str) -> str | None:
    """Return the gene that has this name, or else this id."""
    return network.genes[network._space.places[name]] if name in network._space.places else None


def blocks_in(
    schedule: Iterable[Iterable[str]] | str, genes: Collection[str] = ()
) -> list[list[str]] | None:
    """Return a schedule's blocks of names, or `None` for one gene a block.

    Text is not split within the name of one of `genes`.
    """
    if not isinstance(schedule, Iterable):
        raise TypeError(f"a schedule is a list of blocks of genes, not {schedule!r:.40}")
    if not isinstance(schedule, str):
        return [[block] if isinstance(block, str) else list(block) for block in schedule]
    if schedule.strip() == "sequential":
        return None
    odd = sorted([gene for gene in genes if "," in gene or ";" in gene], key=len, reverse=True)
    name = "|".join([*[rf"{re.escape(gene)}(?=\s*(?:[,;]|$))" for gene in odd], r"[^,;\s][^,;]*"])
    blocks: list[list[str]] = [[]]
    for token in re.findall(f"{name}|;", schedule):
        if token == ";":
            blocks.append([])
        else:
            blocks[-1].append(token.strip())
    return blocks


def refuse_asynchronous(blocks: list[list[str]] | None, genes: Container[str]) -> None:
    """Say what is offered to a user who names another update scheme, where a gene is expected."""
    names = [name for block in blocks or () for name in block]
    if len(names) == 1 and names[0] not in genes and str(names[0]).lower().startswith("async"):
        raise InputError(
            "asynchronous updating is not offered, since a state would have several successors. "
            'Genes are updated all at once, or in blocks, as in "a; b, c", or one by one, as in '
            "sequential. Fixed points and trap spaces hold under every update scheme. For "
            "asynchronous dynamics, save the network as .aeon or .bnet, for AEON or MaBoSS"
        )

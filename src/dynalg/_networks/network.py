"""Networks, as values that keep their rules."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex, final

from dynalg._algebra.system import HasSystem, Pending, System, deferred
from dynalg._algebra.value import Value
from dynalg._networks.model.circuit import Circuit, Gate
from dynalg._networks.model.conditions import Start
from dynalg._networks.model.delays import require_lags_placed
from dynalg._networks.model.genes import Gene, Model, space_of_genes
from dynalg._networks.model.grammar import model_of
from dynalg._networks.model.initial import Odds
from dynalg._networks.model.modifiers import blocks_in, with_pins, with_schedule
from dynalg._networks.model.own_start import own_start
from dynalg._networks.model.spelling import rule_texts
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Limited, within
from dynalg._tables.reading import State, StateNames, state_in
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor, Table
from dynalg._tables.trajectory import Trajectory, followed

if TYPE_CHECKING:
    from dynalg._networks.engines.steady import FixedPoints
    from dynalg._networks.workings import Workings


@public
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

    _model: Model

    def __new__(cls, rules: Mapping[str, str]) -> "Network":
        return from_model(model_of(rules))

    @cached_property
    def _space(self) -> Space:
        return space_of_genes(self._model.genes)

    @cached_property
    def _workings(self) -> "Workings":
        from dynalg._networks.workings import Workings  # Reading and saving rules need no engine.

        return Workings(self._model, self._space)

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
        return own_start(self._model)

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
        mutant = from_model(with_pins(self._model, self._space, levels))
        if self._model.faults:
            mutant._workings.check_terms()
        return mutant

    def with_schedule(self, blocks: Iterable[Iterable[str]] | str) -> "Network":
        """Update the genes block by block: a block-sequential schedule.

        Args:
            blocks: The genes of each block, in turn. They may also be given as text, as in
                ``"a; b, c"``, or as ``"sequential"`` for one gene a block. Genes that are left out
                form a last block.

        Returns:
            The network whose one step runs all the blocks. Any earlier schedule is dropped.

        Raises:
            InputError: A gene is unknown or is given twice, or a delay would be shortened unasked.

        Example:
            >>> Network({"a": "b", "b": "a"}).with_schedule([["a"]]).rules
            {'a': 'b', 'b': 'b'}
        """
        model = with_schedule(self._model, self._space, blocks)
        is_sequential = isinstance(blocks, str) and blocks_in(blocks) is None
        require_lags_placed(self._space.genes, model.blocks, is_sequential)
        return from_model(model)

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
        with within(time_limit):
            return self._workings.modules()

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
        places = set(map(self._space.place, [genes] if isinstance(genes, str) else genes))
        if not places:
            raise InputError("restrict needs at least one gene")
        with within(time_limit):
            return from_model(self._workings.down_to(places))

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
        return self._workings.state_type(state_in(self._space, self.size, state))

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
        return self._workings.state_type(self._workings.step(self.state(state)))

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
            if state is None:
                with located("give a state: "):
                    state = self._workings.require_one_state(self.start)
            return followed(self._space, self._workings.step, self.state(state))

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
            return self._workings.dynamics.cycles.lengths()

    def attractors(
        self,
        basins: bool = True,
        *,
        start: Start = None,
        sample: SupportsIndex | None = None,
        seed: SupportsIndex = 0,
        time_limit: float | None = None,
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
            sample: Estimate the basins from so many random starts. The list is still exact and
                whole: each is a `SampledAttractor`, even if no sample met it. It may have at most
                2^18 cyclic states.
            seed: The seed of those random starts.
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
        if sample is not None:
            if not basins:
                raise InputError("sample= estimates the basins, which basins=False leaves out")
            return Limited(self._workings.sampled_attractors(sample, seed, start), time_limit)
        with within(None if start is None else time_limit):
            dynamics = self._workings.dynamics_from(start)
        found = Limited(dynamics.attractors(basins), time_limit)
        return Limited(map(self._workings.attractor, dynamics.keeping(found)), None)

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
        return self._workings.fixed_points(time_limit)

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
        return Limited(self._workings.trap_spaces(), time_limit)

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
            return self._workings.dynamics.system

    def _as_operand(self) -> System:
        return deferred(self.size, Pending(self.cycles, self.to_system, self))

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
            return self._workings.table()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        has_same_genes = self._space.variables == other._space.variables
        return has_same_genes and self._workings.is_projection_of(other._workings)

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
            circuit.weights,
        )


def _restore(
    gates: Any,
    voters: Any,
    genes: Any,
    jump: bool,
    faults: Any,
    blocks: Any,
    start: Any = (),
    weights: Any = (),
) -> Network:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    circuit = Circuit()  # It is only ever copied from.
    circuit.gates, circuit.voters = [Gate(*gate) for gate in gates], voters
    circuit.weights = dict(weights)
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


def workings_of(network: Network) -> "Workings":
    """Return what works out, and remembers, the answers about a network."""
    return network._workings

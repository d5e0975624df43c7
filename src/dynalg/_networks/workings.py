"""What is worked out about a network: the object behind the value, which the analyses take."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import SupportsIndex, cast

from dynalg._networks.engines.dynamics import SORTED, Dynamics
from dynalg._networks.engines.sampling import Sampler, Sampling, sampling_of
from dynalg._networks.engines.steady import FixedPoints, SteadyStates, trap_spaces
from dynalg._networks.engines.symbolic.starts import count_starts
from dynalg._networks.engines.table import tabulate
from dynalg._networks.model.conditions import Condition, Start, start_condition
from dynalg._networks.model.encoding import BinaryEncoding, Simulator
from dynalg._networks.model.genes import Model, pins_of
from dynalg._networks.model.update import Update, restricted, synchronous, update_of
from dynalg._networks.structure import regulation
from dynalg._networks.structure.equivalence import check_terms, is_projection
from dynalg._networks.structure.question import Question, question_of
from dynalg._networks.structure.regulation import Wiring
from dynalg._networks.structure.signs import Sign, signs
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError, LimitError, located
from dynalg._runtime.graphs import connected_components, reachable
from dynalg._runtime.messages import shown, spelled
from dynalg._tables.states import Space, state_type
from dynalg._tables.table import Attractor, SampledAttractor, Table, table_on

_SUGGESTED = 3  # Genes that a message names.


class Workings:
    """Genes are given by their places here, unless a method says that it takes names."""

    def __init__(self, model: Model, space: Space) -> None:
        self.model, self.space = model, space
        self.state_type = state_type(space.variables)

    # Steps.

    @cached_property
    def update(self) -> Update:
        """One step, under the schedule."""
        return update_of(self.model)

    @cached_property
    def unscheduled(self) -> Update:
        """The step in which all the rules act at once."""
        return update_of(self.model._replace(blocks=())) if self.model.blocks else self.update

    @cached_property
    def _stepper(self) -> tuple[BinaryEncoding, Simulator]:
        encoding = BinaryEncoding(self.update)
        return encoding, Simulator(encoding.step)

    def step(self, state: int) -> int:
        """Return the number of a state's successor."""
        encoding, simulator = self._stepper
        return encoding.number(simulator.after(encoding.code(state)))

    def table(self) -> Table:
        """Step every state."""
        return table_on(self.space, tabulate(self.update).successors)

    def check_terms(self) -> None:
        """Refuse rules that give some state no successor, or two."""
        check_terms(self.update, self.space)

    def is_projection_of(self, whole: "Workings") -> bool:
        """Tell whether these genes, pinned ones aside, step in just the same way in `whole`."""
        free = {variable for variable in self.space.variables if len(variable.levels) > 1}
        return free <= set(whole.space.variables) and is_projection(self.update, whole.update)

    # Starts, and where they end.

    def starts(self, start: Start) -> tuple[Condition, int]:
        """Read a user's set of starting states, and count them."""
        with located(f"{spelled('start')}: "):
            condition = start_condition(start, self.model.genes)
            if start is None:
                return condition, self.space.size
            counts = count_starts(BinaryEncoding(self._started(condition)))
            if not counts:
                named = [self.model.genes[at] for at in sorted(condition.genes)]
                pins = [f"; {shown(gene)} is pinned at {n}" for gene, n in pins_of(named).items()]
                raise InputError(f"no state meets {shown(str(start))}{''.join(pins)}")
        return condition, counts[()]

    def require_one_state(self, start: str | None) -> str:
        """Return the file's own start, if it is one state."""
        if start is None:
            raise InputError("the model's file does not say where it starts")
        _, states = self.starts(start)
        if states > 1:
            raise InputError(f"the model's file starts it in any of {brief(states)} states")
        return start

    def _started(self, start: Condition) -> Update:
        circuit = self.update.circuit.clone()
        gate = start.placed(circuit, self.model.genes).gate
        return self.update._replace(circuit=circuit, start=tuple(circuit.conjuncts(gate)))

    @cached_property
    def dynamics(self) -> Dynamics:
        """The attractors, their basins and the system."""
        return Dynamics(self.update)

    def dynamics_from(self, start: Start) -> Dynamics:
        """Return the same, with basins that count only some starting states."""
        return self.dynamics if start is None else Dynamics(self._started(self.starts(start)[0]))

    def attractor(self, found: Attractor) -> Attractor:
        """Let the states of an engine's attractor know their genes."""
        return Attractor(tuple(map(self.state_type, found.cycle)), found.basin)

    def question(
        self, phenotypes: Sequence[Condition], start: Start, by: Sequence[int]
    ) -> Question:
        """Cut the network down to what bears on some phenotypes."""
        starts, _ = self.starts(start)
        return question_of(self.model, phenotypes, starts, by, wiring=self._wiring_of_rules)

    def whole_question(self, phenotypes: Sequence[Condition] = (), start: Start = None) -> Question:
        """Ask about the whole network, with no gene cut away."""
        places = {place: place for place in range(len(self.model.genes))}
        starts, _ = self.starts(start)
        return Question(self.model, list(phenotypes), starts, [], places, self._wiring_of_rules, 1)

    def listed_attractors(self) -> list[Attractor]:
        """Return every attractor, with no basins, or refuse at once if they are too many."""
        if (cyclic := self.dynamics.cycles.size) > SORTED:
            raise LimitError(
                f"the network has {counted(cyclic, 'cyclic state')}, and at most {SORTED} are "
                f"taken one by one; pin {self.genes_to_pin()}"
            )
        return list(map(self.attractor, self.dynamics.attractors(basins=False)))

    def sampled_attractors(
        self, samples: SupportsIndex, seed: SupportsIndex, start: Start
    ) -> Iterator[Attractor]:
        """Yield every attractor, with the random starts that end in it."""
        sampling = cast(Sampling, sampling_of(samples, seed))
        question, found = self.whole_question(start=start), self.listed_attractors()
        counts = Sampler(question, *sampling).basins([attractor.cycle for attractor in found])
        for attractor, count in zip(found, counts, strict=True):
            yield SampledAttractor(attractor.cycle, count, sampling.samples)

    def inputs_to_pin(self) -> str:
        """Name the free inputs for a message, if there are any."""
        return self._to_pin("inputs such as", self.inputs_by_rule())

    def genes_to_pin(self) -> str:
        """Name the genes whose pins would do most to leave fewer attractors."""
        wiring = self._wiring_of_rules
        in_loops = [gene for some in regulation.modules(wiring) for gene in some if len(some) > 1]
        return self.inputs_to_pin() or self._to_pin(
            "genes in feedback loops, such as", in_loops or wiring
        )

    def _to_pin(self, kind: str, genes: Iterable[int]) -> str:
        readers = Counter([other for others in self._wiring_of_rules.values() for other in others])
        most_read = self._names(sorted(genes, key=lambda gene: -readers[gene])[:_SUGGESTED])
        return (
            f"{kind} {', '.join(map(shown, most_read))} with {spelled('fix')}" if most_read else ""
        )

    # What holds under every update scheme.

    @cached_property
    def _steady(self) -> SteadyStates:
        return SteadyStates(self.unscheduled)

    def fixed_points(self, seconds: float | None) -> FixedPoints:
        """Return the steady states, of which nothing is worked out yet."""
        return FixedPoints(lambda: self._steady, self.state_type, seconds)

    def trap_spaces(self) -> Iterator[dict[str, int | range]]:
        """Yield the minimal trap spaces."""
        return trap_spaces(self.unscheduled, self.space)

    # The influence graph.

    @cached_property
    def wiring(self) -> Wiring:
        """The regulators of each gene that is not pinned, in one whole step."""
        return regulation.regulators(self.update)

    @cached_property
    def _wiring_of_rules(self) -> Wiring:
        return regulation.regulators(self.unscheduled, insist=False)

    def inputs_by_rule(self) -> list[int]:
        """Return the genes, pinned ones aside, that have no rule or whose rule is themselves."""
        return regulation.inputs(self.unscheduled, self._wiring_of_rules)

    def _names(self, places: Iterable[int]) -> tuple[str, ...]:
        return tuple([self.space.genes[place] for place in places])

    def modules(self) -> list[tuple[str, ...]]:
        """Return the names in each strongly connected component, regulators first."""
        return list(map(self._names, regulation.modules(self.wiring)))

    def module_sizes(self) -> list[int]:
        """Return, for each module, the number of states of its genes and all that are upstream."""
        return regulation.states_down_to(self.wiring, self.space.radices)

    def regulators(self, names: Iterable[str]) -> tuple[str, ...]:
        """Return the names of the other genes that regulate some of these."""
        places = set(map(self.space.place, names))
        return self._names(sorted({other for at in places for other in self.wiring[at]} - places))

    def named_wiring(self) -> dict[str, list[str]]:
        """Return `wiring`, by names."""
        genes = self.space.genes
        return {genes[at]: list(self._names(sorted(some))) for at, some in self.wiring.items()}

    def signs(self, wiring: Mapping[str, Iterable[str]]) -> dict[tuple[str, str], Sign]:
        """Return the sign of each regulator and target in a part of `named_wiring`."""
        genes, places = self.space.genes, self.space.places
        part = {places[gene]: [places[other] for other in some] for gene, some in wiring.items()}
        return {(genes[r], genes[g]): sign for (r, g), sign in signs(self.update, part).items()}

    def down_to(self, genes: Iterable[int]) -> Model:
        """Keep some genes, and everything upstream of them."""
        return restricted(self.model, sorted(reachable(self.wiring, genes)))

    def groups(self) -> list[Model]:
        """Return the smallest groups of genes that do not regulate each other."""
        groups = connected_components(self.wiring)
        if groups == [list(range(len(self.model.genes)))]:
            return [self.model]
        model = synchronous(self.model)
        return [restricted(model, genes) for genes in groups]

"""From PySD's syntax trees to a graph of array operations."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from difflib import get_close_matches
from functools import partial
from typing import Any

import numpy as np
from pysd.translators.structures import abstract_expressions as syntax

from sdmodel.curve import Curve, Floats
from sdmodel.errors import ModelError, UnsupportedError
from sdmodel.model import Model, identifier
from sdmodel.numpy_engine import functions
from sdmodel.numpy_engine.graph import Graph, Node
from sdmodel.numpy_engine.states import State
from sdmodel.numpy_engine.subscripts import Scope, assembler, selector


@dataclass(frozen=True)
class Place:
    """Where an expression stands: in which variable, and under which subscripts."""

    variable: str
    scope: Scope


class Compiler:
    """Every array has the member axis, then an axis (maybe of length 1) per subscript in scope."""

    def __init__(self, model: Model) -> None:
        if len(model.abstract.sections) > 1:
            raise UnsupportedError("macros")
        if any(isinstance(r.subscripts, dict) for r in model.abstract.sections[0].subscripts):
            raise UnsupportedError("subscripts read from a file")
        self.model, self.graph = model, Graph()
        self.time = self.graph.leaf()
        self.variables = {"time": self.time}
        self.states: list[State] = []
        self._time_step = self.graph.leaf(model.time_step)
        self._open: list[str] = []
        self._selections: dict[tuple[object, ...], Node] = {}
        # A stock's own equations wait until the stock exists, which is what lets loops close.
        self._waiting: list[Callable[[], None]] = []
        for name, element in model.elements.items():
            if not isinstance(element.components[0].ast, syntax.LookupsStructure):
                self._variable(name)
        while self._waiting:
            self._waiting.pop()()
        self.graph.finish()

    def _error(self, at: Place, cause: str) -> ModelError:
        name = self.model.elements[at.variable].name
        return ModelError(f"{self.model.name}, equation of '{name}': {cause}")

    def _variable(self, name: str) -> Node:
        if name in self._open:
            loop = " -> ".join([*self._open[self._open.index(name) :], name])
            raise self._error(Place(name, ()), f"it depends on itself without a stock: {loop}")
        if name not in self.variables:
            self._open.append(name)
            is_input = name in self.model.inputs
            self.variables[name] = self.graph.leaf() if is_input else self._equations(name)
            self._open.pop()
        return self.variables[name]

    def _equations(self, name: str) -> Node:
        parts, nodes = [], []
        for component in self.model.elements[name].components:
            subscripts, exceptions = component.subscripts
            if exceptions or component.type == "Data":
                raise UnsupportedError(":EXCEPT:" if exceptions else "data variables")
            scope = tuple(s for s in subscripts if s in self.model.ranges)
            parts.append(subscripts)
            nodes.append(self._number(component.ast, Place(name, scope)))
        dimensions = self.model.dimensions(name)
        if [list(dimensions)] == parts and set(dimensions) <= set(_subscripts_in(component.ast)):
            return nodes[0]  # one equation that already spans every dimension
        return self.graph.apply(assembler(self.model.ranges, dimensions, parts), *nodes)

    def _shape(self, scope: Scope) -> tuple[int, ...]:
        return tuple(len(self.model.ranges[s.rstrip("!")]) for s in scope)

    def _number(self, ast: Any, at: Place) -> Node:
        apply = self.graph.apply
        match ast:
            case int() | float():
                return self.graph.leaf(np.full((1,) * (1 + len(at.scope)), float(ast)))
            case np.ndarray() if ast.size == np.prod(self._shape(at.scope)):
                return self.graph.leaf(ast.reshape(1, *self._shape(at.scope)).astype(float))
            case np.ndarray():
                raise self._error(at, f"it lists {ast.size} numbers for {self._shape(at.scope)}")
            case syntax.ReferenceStructure():
                return self._reference(ast, at)
            case syntax.ArithmeticStructure(["negative"], [argument]):
                return apply(np.negative, self._number(argument, at))
            case syntax.ArithmeticStructure(["^", *more], [base, *powers]):
                power = syntax.ArithmeticStructure(more, powers)
                return apply(np.power, self._number(base, at), self._number(power, at))
            case syntax.ArithmeticStructure(operators, [first, *others]):
                node = self._number(first, at)
                for operator, other in zip(operators, others, strict=True):
                    node = apply(functions.ARITHMETIC[operator], node, self._number(other, at))
                return node
            case syntax.LogicStructure():
                return apply(functions.as_number, self._condition(ast, at))
            case syntax.CallStructure(function, arguments):
                return self._call(function, arguments, at)
            case syntax.InlineLookupsStructure(argument, lookup):
                curve = functions.interpolator([_curve(lookup)], None)
                return apply(curve, self._number(argument, at))
            case syntax.GameStructure(expression):
                return self._number(expression, at)
        return self._stateful(ast, at)

    def _condition(self, ast: Any, at: Place) -> Node:
        match ast:
            case syntax.LogicStructure([":AND:" | ":OR:" as operator, *more], [first, *others]):
                rest = syntax.LogicStructure(more, others) if more else others[0]
                sides = self._condition(first, at), self._condition(rest, at)
                return self.graph.apply(functions.LOGIC[operator], *sides)
            case syntax.LogicStructure([operator], arguments) if operator in functions.LOGIC:
                numbers = (self._number(argument, at) for argument in arguments)
                return self.graph.apply(functions.LOGIC[operator], *numbers)
            case syntax.LogicStructure(operators):
                raise UnsupportedError(f"the operators {' '.join(operators)} in a row")
        return self._number(ast, at)

    def _reference(self, reference: Any, at: Place) -> Node:
        name = self._known_name(reference, at)
        subscripts = tuple(_subscripts_in(reference))
        if (key := (name, subscripts, at.scope)) not in self._selections:
            dimensions = () if name == "time" else self.model.dimensions(name)
            try:
                operations = selector(self.model.ranges, dimensions, subscripts, at.scope)
            except ValueError:
                written, needed = ",".join(subscripts), ",".join(dimensions)
                raise self._error(at, f"{name}[{written}] does not fit {name}[{needed}]") from None
            node = self._variable(name)
            for operation in operations:
                node = self.graph.apply(operation, node)
            self._selections[key] = node
        return self._selections[key]

    def _known_name(self, reference: Any, at: Place) -> str:
        name = reference.reference
        if name == "time" or name in self.model.elements:
            return name
        if name in map(identifier, self.model.ranges):
            raise UnsupportedError("a subscript as a number")
        nearest = get_close_matches(name, self.model.elements, n=1, cutoff=0)[0]
        cause = f"unknown variable '{name}'; did you mean '{nearest}'?"
        raise self._error(at, cause.replace("_", " "))

    def _call(self, function: Any, arguments: Sequence[Any], at: Place) -> Node:
        name, apply = function.reference, self.graph.apply

        def numbers(count: int, skipping: int = 0) -> list[Node]:
            if len(arguments) != count:
                raise self._error(at, f"{name.upper()} takes {count} argument(s)")
            return [self._number(argument, at) for argument in arguments[skipping:]]

        if name in self.model.elements:
            return apply(self._lookup(function, at), *numbers(1))
        if name == "if_then_else":
            branches = numbers(3, skipping=1)
            return apply(np.where, self._condition(arguments[0], at), *branches)
        if name in functions.ELEMENTWISE:
            count, operation = functions.ELEMENTWISE[name]
            return apply(operation, *numbers(count))
        if name in functions.OF_TIME:
            count, operation = functions.OF_TIME[name]
            time = self._reference(syntax.ReferenceStructure("time"), at)
            return apply(operation, time, self._time_step, *numbers(count))
        if name in functions.REDUCTIONS and len(arguments) == 1:
            marked = (s for s in _subscripts_in(arguments[0]) if s.endswith("!"))
            summed = tuple(dict.fromkeys(marked))
            if set(summed) & set(at.scope):
                raise UnsupportedError("nested sums")
            inner = self._number(arguments[0], Place(at.variable, at.scope + summed))
            axes = tuple(range(-len(summed), 0))
            return apply(partial(functions.REDUCTIONS[name].reduce, axis=axes), inner)
        raise UnsupportedError(name.upper().replace("_", " "))

    def _lookup(self, reference: Any, at: Place) -> Callable[[Floats], Floats]:
        name, subscripts = reference.reference, list(_subscripts_in(reference))
        components, ranges = self.model.elements[name].components, self.model.ranges
        tabled = all(isinstance(c.ast, syntax.LookupsStructure) for c in components)
        if not tabled or len(subscripts) > 1:
            raise UnsupportedError("a lookup read from a file or with several subscripts")
        given = self.model.curves.get(name)
        if not subscripts:
            return functions.interpolator([given or _curve(components[0].ast)], None)
        (subscript,) = subscripts
        if given:
            members = ranges[self.model.dimensions(name)[0]]
            curves = {m: Curve(given.x, y) for m, y in zip(members, given.y, strict=True)}
        else:
            parts = [(c.subscripts[0][0], _curve(c.ast)) for c in components]
            curves = {m: curve for part, curve in parts for m in ranges.get(part, [part])}
        wanted = ranges.get(subscript.rstrip("!"), [subscript])
        if missing := [m for m in wanted if m not in curves]:
            raise self._error(at, f"{name} has no curve for '{missing[0]}'")
        if subscript not in at.scope and len(wanted) > 1:
            raise UnsupportedError("mapped or repeated subscripts")
        axis = 1 + at.scope.index(subscript) if subscript in at.scope else None
        return functions.interpolator([curves[m] for m in wanted], axis)

    def _stateful(self, ast: Any, at: Place) -> Node:
        apply, number = self.graph.apply, partial(self._number, at=at)
        match ast:
            case syntax.IntegStructure(flow, initial):
                return self._stock(at, lambda: number(initial), lambda _: number(flow))
            case syntax.InitialStructure(initial):
                return self._state(at, lambda: number(initial), lambda held: held)
            case syntax.DelayFixedStructure(entering, delay, initial):
                if set(_subscripts_in(delay)) & set(at.scope):
                    raise self._error(at, "PySD needs one DELAY FIXED for each delay time")
                return self._state(at, lambda: number(initial), lambda _: number(entering), delay)
            case syntax.SampleIfTrueStructure(condition, sample, initial):
                now = partial(apply, np.where, self._condition(condition, at), number(sample))
                return now(self._state(at, lambda: number(initial), now))
            case syntax.SmoothStructure(entering, time, initial, order):
                return self._cascade(at, entering, time, initial, order, material=False)
            case syntax.DelayStructure(entering, time, initial, order):
                return self._cascade(at, entering, time, initial, order, material=True)
        raise UnsupportedError(type(ast).__name__.removesuffix("Structure"))

    def _state(
        self,
        at: Place,
        initial: Callable[[], Node],
        following: Callable[[Node], Node],
        delay: Any = None,
    ) -> Node:
        node = self.graph.leaf()

        def define() -> None:
            state = State(at.variable, node, self._shape(at.scope), initial(), following(node))
            if delay is not None:
                state.delay = self._number(delay, at)
            self.states.append(state)

        self._waiting.append(define)
        return node

    def _stock(self, at: Place, initial: Callable[[], Node], rate: Callable[[Node], Node]) -> Node:
        def euler(level: Node) -> Node:
            change = self.graph.apply(np.multiply, rate(level), self._time_step)
            return self.graph.apply(np.add, level, change)

        return self._state(at, initial, euler)

    def _cascade(
        self, at: Place, entering: Any, time: Any, initial: Any, order: int, material: bool
    ) -> Node:
        """SMOOTH and DELAY1/3: a row of stocks, each closing its gap to the one before.

        A material delay holds outflow x time, so that nothing is lost when the time changes.
        """
        apply, number = self.graph.apply, partial(self._number, at=at)
        stages: list[Node] = []

        def outflow(stage: int) -> Node:
            if stage < 0:
                return number(entering)
            return apply(np.divide, stages[stage], number(time)) if material else stages[stage]

        def start() -> Node:
            if not material:
                return number(initial)
            return apply(checked_content, number(initial), number(time))

        def checked_content(flow: Floats, delay: Floats) -> Floats:
            if delay.min() < order * self.model.time_step:
                raise self._error(at, f"the delay is shorter than {order} time step(s)")
            return flow * delay

        def rate(stage: int, _: Node) -> Node:
            gap = apply(np.subtract, outflow(stage - 1), outflow(stage))
            closing = apply(np.multiply, gap, number(order))
            return closing if material else apply(np.divide, closing, number(time))

        stages += [self._stock(at, start, partial(rate, stage)) for stage in range(order)]
        return outflow(order - 1)


def _curve(lookup: Any) -> Curve:
    return Curve.through(lookup.x, lookup.y)


def _subscripts_in(ast: Any) -> Iterator[str]:
    if isinstance(ast, syntax.SubscriptsReferenceStructure):
        yield from ast.subscripts
    elif is_dataclass(ast):
        for field in fields(ast):
            yield from _subscripts_in(getattr(ast, field.name))
    elif isinstance(ast, list | tuple):
        for part in ast:
            yield from _subscripts_in(part)

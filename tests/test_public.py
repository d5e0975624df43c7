"""What a user is handed can be imported from `dynalg`, and is pickled under that name."""

import doctest
import inspect
import pickle
import typing

import pytest

import dynalg
import dynalg.paper

VALUES = {name: getattr(dynalg, name) for name in dynalg.__all__}
CLASSES = [value for value in VALUES.values() if inspect.isclass(value)]
FUNCTIONS = [value for value in VALUES.values() if inspect.isfunction(value)]
HANDING_OUT = {"__iter__", "__next__", "__getitem__", "__call__"}
BASES = {dynalg.Equation.__base__}  # What has this type is an `Equation` or a `PartOf`.


def methods(kind):
    """Yield the functions behind a class's public methods and properties."""
    for name in dir(kind):
        if not name.startswith("_") or name in HANDING_OUT:
            member = inspect.getattr_static(kind, name)
            for wrapped in ("fget", "__func__", "_compute"):
                member = getattr(member, wrapped, member)
            if inspect.isfunction(member) and member.__module__.startswith("dynalg"):
                yield member


def classes_in(annotation):
    origin = typing.get_origin(annotation) or annotation
    if inspect.isclass(origin):
        yield origin
    for argument in typing.get_args(annotation):
        yield from classes_in(argument)


def private_in(annotation):
    ours = [kind for kind in classes_in(annotation) if kind.__module__.startswith("dynalg")]
    return [kind for kind in ours if kind not in CLASSES and kind not in BASES]


def result_of(function):
    function = inspect.unwrap(function)
    annotation = function.__annotations__["return"]
    holder = type("Holder", (), {"__annotations__": {"result": annotation}})
    return typing.get_type_hints(holder, VALUES | function.__globals__)["result"]


def test_a_private_result_is_noticed():
    assert private_in(list[tuple[int, type(dynalg.limits) | None]]) == [type(dynalg.limits)]


def test_every_result_has_a_public_type():
    papers = [getattr(dynalg.paper, name) for name in dynalg.paper.__all__]
    functions = [*FUNCTIONS, *papers, *[method for kind in CLASSES for method in methods(kind)]]
    results = {function.__qualname__: result_of(function) for function in functions}
    for kind in CLASSES:
        for name, annotation in inspect.get_annotations(kind).items():
            if not name.startswith("_") and typing.get_origin(annotation) is not typing.ClassVar:
                results[f"{kind.__name__}.{name}"] = annotation
    assert results["Network.fixed_points"] is dynalg.FixedPoints
    assert {name: private_in(kind) for name, kind in results.items() if private_in(kind)} == {}


def test_pickles_do_not_record_the_layout():
    for value in [*FUNCTIONS, *CLASSES, dynalg.C]:
        data = pickle.dumps(value)
        assert b"dynalg." not in data and pickle.loads(data) is value


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_examples_of_methods(kind):
    """pytest passes these over, since a method's module is not that of its public class."""
    for method in methods(kind):
        name, text = method.__qualname__, method.__doc__ or ""
        test = doctest.DocTestParser().get_doctest(text, VALUES, name, name, 0)
        assert not doctest.DocTestRunner().run(test).failed

"""Describe the public names, arguments and flags. Run it to print them for a new release."""

import argparse
import inspect
import json
from importlib import import_module

import dynalg
import dynalg.paper
from dynalg._cli.main import _COMMANDS


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def members(kind):
    """List a class's own members, and those that it inherits from dynalg's private classes."""
    return [name for base in kind.__mro__ if "dynalg" in base.__module__ for name in vars(base)]


def names():
    """Map each public name to its parameters, or to `None` if it is not called."""
    found = {}
    for prefix, module in (("", dynalg), ("paper.", dynalg.paper)):
        for name in module.__all__:
            value = getattr(module, name)
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            is_called = callable(value) and not is_error and value is not dynalg.NetworkState
            found[prefix + name] = parameters(value) if is_called else None
            for member in members(value) if inspect.isclass(value) and not is_error else ():
                if not member.startswith("_"):
                    inner = inspect.getattr_static(value, member)
                    found[f"{name}.{member}"] = parameters(inner) if callable(inner) else None
    return found


def flags():
    """Map each command to its flags, each with whether it takes a value."""
    found = {}
    for command in _COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"dynalg._cli.commands.{command}").add_arguments(parser)
        found[command] = {
            flag: action.nargs != 0 for action in parser._actions for flag in action.option_strings
        }
    return found


if __name__ == "__main__":
    for title, entries in (("names", names()), ("flags", flags())):
        for name, entry in entries.items():
            print(json.dumps([title, name, entry]))

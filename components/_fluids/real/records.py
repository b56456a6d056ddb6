"""The shipped records of CoolProp's fluids. Loading CoolProp itself takes seconds."""

import functools
import json
import re
from importlib import resources
from typing import Any


@functools.cache
def _lines(file: str) -> dict[str, str]:
    """A record takes a line, so that only those in use are parsed."""
    text = resources.files("eqsys.components._fluids").joinpath(f"data/{file}.json").read_text()
    pairs = (line.rstrip(",").split('": ', 1) for line in text.splitlines()[1:-1])
    return {key[1:]: value for key, value in pairs}


def entry(file: str, key: str) -> Any:
    return json.loads(_lines(file)[key])


def fluid(name: str) -> Any:
    return entry("coolprop_fluids", name)


def liquid(name: str) -> Any:
    return entry("coolprop_liquids", name)


def liquid_names() -> list[str]:
    return [name for name in _lines("coolprop_liquids") if name != "source"]


def plain(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())


@functools.cache
def names() -> dict[str, tuple[str, str]]:
    """Each name and alias, as it is spelt and with the fluid it stands for."""
    fluids = entry("coolprop_fluids", "aliases")
    aliases = {plain(a): (a, name) for name, spellings in fluids.items() for a in spellings[::-1]}
    return aliases | {plain(name): (name, name) for name in fluids}

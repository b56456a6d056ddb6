"""The tree of named members that models, components and ports are made of."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from typing import Any, ClassVar

import sympy

from eqsys._declare.variables import Param, Var, path_of, touch
from eqsys._errors import CallError, ModelError, listing, unknown_name
from eqsys._pickling import ByValue


class _Sealing(type):
    """Closes a part once its constructor is done, so that a misspelt name is an error."""

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        part = cls.__new__(cls)  # type: ignore[call-overload]
        _instantiate(part)
        try:
            part.__init__(*args, **kwargs)
        except TypeError:
            _check_call(part, args, kwargs)
            raise
        vars(part)["_sealed"] = True
        return part


class Part(metaclass=_Sealing):
    """Holds variables, parts and arrays of them. Those in a class body are copied per instance."""

    _declarations: ClassVar[dict[str, Any]] = {}
    _members: dict[str, Any]  # by key: "pump", or "pipes[0]" for an array's element
    _owner: Part | None = None
    _key = ""
    _sealed = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        declarations: dict[str, Any] = {}
        for base in reversed(cls.__mro__):
            for name, value in vars(base).items():
                if name != "_declarations" and _is_member(value):
                    declarations[name] = value
                elif name in declarations:
                    raise ModelError(
                        f"{cls.__name__}.{name} hides an inherited declaration. Declare it again, "
                        "or give its value in the constructor."
                    )
        for name, value in declarations.items():
            cls._check_free(name)
            for key, member in _keyed(name, value):
                if isinstance(member, Param):
                    member._raise_pending(f"{cls.__name__}.{key}")
        cls._declarations = declarations

    @classmethod
    def _check_free(cls, name: str) -> None:
        if name.startswith("_") or any(
            callable(found := vars(base).get(name)) and not _is_member(found)
            for base in cls.__mro__
        ):
            raise ModelError(
                f"{name!r} cannot name a member of {cls.__name__}: it is a method's name or starts "
                "with an underscore."
            )

    @property
    def _name(self) -> str:
        return path_of(self) or type(self).__name__

    def _set_values(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if name.isidentifier() and name not in self._members:
                raise unknown_name(name, _keywords(self), self._name)
            variable = self._find(name)
            if not isinstance(variable, Var):
                raise ModelError(f"{self._name}.{name} is a part, so it takes no value.")
            variable._assign(value, f"{self._name}.{name}")
            variable._is_chosen, variable._is_specification = True, False
            variable._changed_at = 0
            variable._unbound_from = ""  # overriding a default needs no warning

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise unknown_name(name, self._members, self._name)

    def __setattr__(self, name: str, value: Any) -> None:
        existing = vars(self).get(name)
        if name.startswith("_") and not _is_unowned_member(value):
            vars(self)[name] = value
        elif isinstance(existing, Var) and not _is_unowned_member(value):
            existing._assign(value)
        elif _is_member(existing):
            raise ModelError(
                f"{self._name} already has {name!r}. To swap a component use "
                f"model.replace({name!r}, new); to set a variable assign a value."
            )
        elif _is_member(value):
            self._check_free(name)
            self._attach(name, value)
            touch(self)
        elif not self._sealed:
            vars(self)[name] = value
        elif name in vars(self):
            raise ModelError(f"{self._name}.{name} is set when the part is made. Make a new one.")
        elif (cls := _class_in(value)) is not None:
            raise ModelError(
                f"{name} is given the class {cls.__name__} itself. Call it to make one: "
                f"{cls.__name__}(...)."
            )
        elif isinstance(value, sympy.Expr):
            raise ModelError(f"To name an expression, write {name} = Var(unit, equals=...).")
        elif isinstance(value, list | dict) and not value:
            raise ModelError(f"Fill the collection of parts first, then assign it to {name}.")
        else:
            raise unknown_name(name, self._members, self._name)

    def __delattr__(self, name: str) -> None:
        raise ModelError(
            f"{name!r} cannot be removed from {self._name}; build the model without it."
        )

    def _attach(self, name: str, value: Any) -> None:
        keyed = _keyed(name, value)
        seen: set[int] = set()
        for key, member in keyed:
            check_unowned(member, key, self)
            if id(member) in seen:
                raise ModelError(f"{key} is the same object as an earlier element. Make one each.")
            seen.add(id(member))
        for key, member in keyed:
            vars(member).update(_owner=self, _key=key)
            self._members[key] = member
        vars(self)[name] = _frozen(value)

    def _find(self, path: str) -> Any:
        """The member at a dotted path."""
        member: Any = self
        for key in keys_of(canonical(path)):
            if isinstance(member, Var):
                member = member.start if key == "start" else None
            else:
                member = member._members.get(key)
            if member is None:
                raise unknown_name(path, (name for name, _ in self._walk()), self._name)
        return member

    def _walk(self, prefix: str = "") -> Iterator[tuple[str, Any]]:
        """Every member below this part, with its path from here."""
        for key, member in self._members.items():
            yield prefix + key, member
            if isinstance(member, Part):
                yield from member._walk(f"{prefix}{key}.")

    def _settings(self) -> dict[str, Any]:
        """The plain attributes that a constructor stored, which may shape the equations."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in _BOOKKEEPING and not _is_member(value)
        }

    def __copy__(self) -> Any:
        """A copy with the same values, which can take a place in another model."""
        copies: dict[Var, Var] = {}
        copy = _copy(self, copies)
        _relink(copies)
        return copy

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: ByValue(value) if inspect.isfunction(value) else value
            for name, value in vars(self).items()
        }

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if not name.startswith("_")]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {path_of(self)}".rstrip() + ">"


_OUTSIDE_BRACKETS = r"(?![^\[]*\])"
_BOOKKEEPING = ("_members", "_owner", "_key", "_sealed", "_revision")


def _keywords(part: Part) -> list[str]:
    """What the constructor takes by name: its own options, then parameters, then the rest."""
    options = inspect.signature(type(part).__init__).parameters.values()
    names = [o.name for o in options if o.kind not in (o.VAR_KEYWORD, o.VAR_POSITIONAL)][1:]
    variables = [key for key, member in part._members.items() if isinstance(member, Var)]
    variables.sort(key=lambda key: not isinstance(part._members[key], Param))
    return list(dict.fromkeys([*names, *variables]))


def _check_call(part: Part, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
    """Python's own message would name a base class, and none of the keywords."""
    try:
        inspect.signature(type(part).__init__).bind(part, *args, **kwargs)
    except TypeError as error:
        keywords = listing(_keywords(part), limit=15)
        advice = f" It takes these by name: {keywords}." if keywords else ""
        raise CallError(f"{type(part).__name__}(...): {error}.{advice}") from None


def canonical(path: str) -> str:
    """`pipes.0.flow` as `pipes[0].flow`."""
    return re.sub(rf"\.(\d+)\b{_OUTSIDE_BRACKETS}", r"[\1]", path.strip())


def keys_of(path: str) -> list[str]:
    """A dot within brackets, as in `nodes[J.1].head`, belongs to the key."""
    return re.split(rf"\.{_OUTSIDE_BRACKETS}", path)


def is_top_level(path: str) -> bool:
    """Whether it names a member of the model itself."""
    return "." not in path or len(keys_of(path)) == 1


def check_unowned(member: Any, key: str, new_owner: Part) -> None:
    if isinstance(member, Param):
        member._raise_pending(key)
    if root_of(new_owner) is member:
        raise ModelError(f"{key}: a part cannot hold itself.")
    if member._owner is None or (isinstance(member._owner, InputHolder) and member._key == key):
        return
    if isinstance(member, Var):
        raise ModelError(
            f"{key}: the variable {member.name} already has its place. For a second name, write "
            f"Var({member.unit!r}, equals={member.name})."
        )
    place = "this model" if root_of(member) is root_of(new_owner) else "another model"
    raise ModelError(
        f"{key}: this {type(member).__name__} is already {path_of(member)!r} in {place}. "
        "A component has one place; make a new one."
    )


def root_of(member: Any) -> Any:
    while member._owner is not None:
        member = member._owner
    return member


def _is_member(value: Any) -> bool:
    if isinstance(value, Var | Part):
        return True
    if isinstance(value, dict | list | tuple) and value:
        items = value.values() if isinstance(value, dict) else value
        return all(map(_is_member, items))
    return False


def _class_in(value: Any) -> type | None:
    """A class of members that stands where an instance belongs."""
    if isinstance(value, dict | list | tuple):
        items = value.values() if isinstance(value, dict) else value
        return next(filter(None, map(_class_in, items)), None)
    return value if isinstance(value, type) and issubclass(value, Var | Part) else None


def _is_unowned_member(value: Any) -> bool:
    return isinstance(value, Var | Part) and value._owner is None


def _keyed(name: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, Var | Part):
        return [(name, value)]
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return [pair for key, item in items for pair in _keyed(f"{name}[{key}]", item)]


def _frozen(value: Any) -> Any:
    return map_members(value, lambda member: member)


def map_members(value: Any, change: Any) -> Any:
    if isinstance(value, Var | Part):
        return change(value)
    if isinstance(value, dict):
        return {key: map_members(item, change) for key, item in value.items()}
    return tuple(map_members(item, change) for item in value)


def _instantiate(part: Part) -> None:
    copies: dict[Var, Var] = {}
    _copy_members(type(part)._declarations, part, copies)
    _relink(copies)


def _copy_members(members: dict[str, Any], part: Part, copies: dict[Var, Var]) -> None:
    vars(part)["_members"] = {}
    for name, value in members.items():
        vars(part)[name] = copied = map_members(value, lambda member: _copy(member, copies))
        for key, member in _keyed(name, copied):
            vars(member).update(_owner=part, _key=key)
            part._members[key] = member


def _copy(member: Any, copies: dict[Var, Var]) -> Any:
    copy = member.__new__(type(member))
    if isinstance(member, Var):
        vars(copy).update(vars(member), _serial=copy._serial, _owner=None, _key="")
        if member._start is not None:
            copy._start = _copy(member._start, copies)
            vars(copy._start).update(_owner=copy, _key="start")
        copies[member] = copy
    else:
        vars(copy).update(member._settings(), _sealed=True)
        members = {name: value for name, value in vars(member).items() if name[0] != "_"}
        _copy_members({n: v for n, v in members.items() if _is_member(v)}, copy, copies)
    return copy


def _relink(copies: dict[Var, Var]) -> None:
    """Point the copies' expressions at each other instead of at the originals."""
    for copy in copies.values():
        if copy._binding is not None:
            copy._binding = copy._binding.xreplace(copies)
        if copy._definition is not None:
            copy._definition = copy._definition.xreplace(copies)


class InputHolder(Part):
    """Holds a script's inputs, and gives them their names, until its model takes them."""

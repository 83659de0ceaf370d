"""`@immutable`: a dataclass with slots, whose fields the type checker lets nothing assign to.

`dataclass(frozen=True)` compiles six methods for each class, and fills each instance through
`object.__setattr__`. That came to a quarter of the time in which a draft opens.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

Value = TypeVar("Value")


@overload
def immutable(cls: type[Value], /) -> type[Value]: ...
@overload
def immutable(*, kw_only: bool = False, eq: bool = True) -> Callable[[type[Value]], type[Value]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(cls: Any = None, /, *, kw_only: bool = False, eq: bool = True) -> Any:
    def made(cls: Any) -> Any:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass would work one out from the signature
        cls = dataclass(cls, slots=True, kw_only=kw_only, eq=False, repr=False)
        if "__repr__" not in vars(cls):
            cls.__repr__ = _written
        if eq:
            _compare_by_fields(cls)
        return cls

    return made if cls is None else made(cls)


def replace(value: Value, /, **changes: Any) -> Value:
    """Return a copy with these changes, in a fraction of the time that `dataclasses.replace` takes."""
    names, contents, is_plain = _given_fields(type(value))
    if not is_plain:
        return type(value)(**dict(zip(names, contents(value), strict=True), **changes))
    copy = type(value)(*contents(value))
    for name in changes:
        setattr(copy, name, changes[name])
    return copy


@cache
def _given_fields(cls: Any) -> tuple[list[str], Callable[[Any], tuple[Any, ...]], bool]:
    """A plain class takes its fields in their order, works nothing out from them, and lets them be set."""
    given = [own for own in fields(cls) if own.init]
    names = [own.name for own in given]
    contents = attrgetter(*names) if len(names) > 1 else lambda value: (getattr(value, names[0]),)
    guarded = hasattr(cls, "__post_init__") or cls.__dataclass_params__.frozen
    return names, contents, not (guarded or any(own.kw_only for own in given))


def _compare_by_fields(cls: Any) -> None:
    contents = attrgetter("__class__", *(own.name for own in fields(cls) if own.compare))

    def equals(self: object, other: object) -> Any:
        return contents(self) == contents(other) if type(other) is type(self) else NotImplemented

    cls.__eq__, cls.__hash__ = equals, lambda self: hash(contents(self))


def _written(self: Any) -> str:
    shown = (f"{own.name}={getattr(self, own.name)!r}" for own in fields(self) if own.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"

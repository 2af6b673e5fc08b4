"""Filling the kernel's structs by the names of their members. The kernel supplies every offset, type and shape."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._base.kernel import DEFINITIONS

Struct = NDArray[np.void]  # A struct is an array of no dimensions that holds one record.

_PLAIN_TYPES = {"double": np.float64, "int": np.intc}


def _field(name: str, c_type: str, shape: list[int]) -> tuple[str, Any, tuple[int, ...]]:
    """The last axis of an array of characters is one text."""
    if c_type == "char":
        return name, f"S{shape[-1]}", tuple(shape[:-1])
    return name, _PLAIN_TYPES.get(c_type) or dtype_of(c_type), tuple(shape)


@cache
def dtype_of(struct: str) -> np.dtype[np.void]:
    """The record that has the very layout of one of the kernel's structs, such as "hfc_model"."""
    members = sorted(
        (offset, name, c_type, shape, size)
        for owner, size, name, c_type, offset, shape in DEFINITIONS["members"]
        if owner == struct
    )
    fields = [_field(name, c_type, [length for length in shape if length]) for _, name, c_type, shape, _ in members]
    dtype = np.dtype(fields, align=True)
    # NumPy pads a record as a C compiler does. So any difference means that the kernel's list has left a member out.
    offsets_agree = all(dtype.fields[name][1] == offset for offset, name, *_ in members)  # type: ignore[index]
    if not offsets_agree or dtype.itemsize != members[0][-1]:
        raise TypeError(f"kernel/python/definitions.c does not list every member of {struct}")
    return dtype


def member_names(struct: str) -> tuple[str, ...]:
    """The names of a struct's members, in the order in which they lie in memory."""
    return dtype_of(struct).names or ()


def pack(struct: str, **members: Any) -> Struct:
    """A read-only struct from the values of all of its members.

    A member that is itself a struct is given as a dict. An array may be given a list that is shorter than it is, and
    the rest is then zero. A member that is missing, unknown or too long raises ValueError.
    """
    record = np.zeros((), dtype_of(struct))
    _fill(record, members, struct)
    record.flags.writeable = False
    return record


def pack_array(struct: str, entries: list[dict[str, Any]]) -> Struct:
    """An array of structs, from the members of each. An error names the entry by its `name`, if it has one."""
    records = np.zeros(len(entries), dtype_of(struct))
    for index, members in enumerate(entries):
        _fill(records[index, ...], members, members.get("name", f"{struct}[{index}]"))
    return records


def unpack(value: NDArray[Any]) -> Any:
    """A struct, or a member of one, as the dicts, lists, numbers and texts that `pack` takes."""
    if value.ndim:
        return [unpack(value[index, ...]) for index in range(len(value))]
    if value.dtype.names:
        return {name: unpack(value[name]) for name in value.dtype.names}
    return value.item().decode() if value.dtype.kind == "S" else value.item()


def from_bytes(struct: str, content: bytes) -> Struct:
    """A read-only struct that the kernel has filled."""
    record = np.frombuffer(content, dtype_of(struct)).reshape(()).copy()
    record.flags.writeable = False
    return record


def _fill(target: NDArray[Any], value: Any, path: str) -> None:
    """Writes a value into a view of part of a record. `path` names that part for an error."""
    if target.ndim:
        if len(value) > len(target):
            raise ValueError(f"{path} has room for {len(target)} entries, not {len(value)}")
        if target.ndim == 1 and target.dtype.kind in "if":
            target[: len(value)] = value
        else:
            for index, entry in enumerate(value):
                _fill(target[index, ...], entry, f"{path}[{index}]")
    elif target.dtype.names:
        if differing := set(value) ^ set(target.dtype.names):
            raise ValueError(f"{path} is given other members than it has: {', '.join(sorted(differing))}")
        for name, member in value.items():
            _fill(target[name], member, f"{path}.{name}")
    elif target.dtype.kind == "S":
        if len(value.encode()) >= target.itemsize:
            raise ValueError(f"{path} has room for {target.itemsize - 1} bytes, not {len(value.encode())}")
        target[...] = value.encode()
    else:
        target[...] = value


def is_finite(record: NDArray[Any]) -> bool:
    """Whether every number in a struct is finite."""
    if record.dtype.names:
        return all(is_finite(record[name]) for name in record.dtype.names)
    return record.dtype.kind == "S" or bool(np.isfinite(record).all())

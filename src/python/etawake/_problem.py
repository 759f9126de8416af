"""The library's problem: its keys, its values and its records."""

from __future__ import annotations

from ctypes import byref, c_char_p, c_double, c_size_t, c_uint64, c_void_p, sizeof
from typing import TYPE_CHECKING, Any, Callable, Iterator, NamedTuple, Sequence

import numpy as np

from . import _structs
from ._arrays import number
from ._labels import refuse_extras
from ._library import Handle, call, library
from .errors import EtawakeError, InputError, UnstableError, UnsupportedError

if TYPE_CHECKING:
    from ._arrays import Array

# Faults of other kinds are InputErrors.
REFUSALS = {"custom_species": UnsupportedError, "stability_undecided": UnsupportedError,
            "few_collisions": UnsupportedError, "unstable": UnstableError}
LOGICAL_KEYS = ("sweep.paired", "background.polarity_switching")


class Record(NamedTuple):
    """An etawake_record."""

    is_error: bool
    species: int
    kind: str
    key: str
    text: str
    place: str = ""  # as file:line:column, if a reader found the key on some line


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"{text[:40]!r} has a NUL character, which no key can contain")
    return text.encode(errors="surrogateescape")


def is_truth(key: str, value: object) -> bool:
    """Whether it is True or False, for a key that takes one of those."""
    return isinstance(value, (bool, np.bool_)) and key.lower() in LOGICAL_KEYS


def several(key: str, value: Any) -> Sequence[Any]:
    """One value or several, as a sequence."""
    refuse_extras(key, value)
    is_sequence = isinstance(value, (list, tuple, range)) or np.ndim(value) == 1
    return list(value) if is_sequence else [value]


class Problem(Handle):
    """One thread uses it at a time. `keeps` is whatever it borrows from, which its copies keep too.

    `labels` name the species in messages, where their keys came from Python.
    """

    def __init__(self, original: c_void_p | None = None, keeps: object = None,
                 labels: Sequence[str] = ()) -> None:
        super().__init__(library.etawake_problem_free)
        self._keeps, self.labels = keeps, labels
        if original is None:
            call(library.etawake_problem_new, byref(self.pointer))
            call(library.etawake_problem_set_voice, self, _structs.VOICE_CLASSES, None)
        else:
            call(library.etawake_problem_copy, original, byref(self.pointer))

    def copy(self) -> Problem:
        return Problem(self.pointer, self._keeps, self.labels)

    def set(self, key: str, value: object) -> None:
        """None removes the key."""
        name = key.rpartition(".")[2]
        if value is None:
            call(library.etawake_problem_unset, self, key.encode())
        elif is_truth(key, value):
            self.set(key, ".true." if value else ".false.")
        elif isinstance(value, str):
            call(library.etawake_problem_set_text, self, key.encode(), encoded(value))
        else:
            given = several(name, value) if name in ("axis", "direction") else [value]
            values = [number(name, own) for own in given]
            call(library.etawake_problem_set_list, self, key.encode(), c_size_t(len(values)),
                 (c_double * len(values))(*values))

    def set_doubles(self, key: str, doubles: bytes) -> None:
        call(library.etawake_problem_set_list, self, key.encode(),
             c_size_t(len(doubles) // sizeof(c_double)), doubles)

    def count(self, key: str) -> int:
        """Of the values that the key was given."""
        setting = _structs.Setting()
        call(library.etawake_problem_find_key, self, None, key.encode(), byref(setting))
        call(library.etawake_problem_read_setting, self, byref(setting))
        return int(setting.count)

    def resolve(self, function: Callable[..., int] = library.etawake_problem_resolve,
                excused: str | None = None) -> None:
        """Raises all its faults at once, but for those of the keys that start with `excused`."""
        try:
            call(function, self)
        except EtawakeError:
            faults = [record for record in self.records() if record.is_error]
            if not faults:
                raise
            faults = [fault for fault in faults if not (excused and fault.key.startswith(excused))]
            # Other faults may follow from a custom species, and may cause an instability.
            kinds = [fault.kind for fault in faults]
            plain = [fault for fault in faults if fault.kind not in REFUSALS]
            if plain and "custom_species" not in kinds:
                raise InputError("\n".join(map(self.say, plain))) from None
            for fault in faults:
                if fault.kind == "custom_species" or not plain:
                    raise REFUSALS[fault.kind](fault.text) from None

    def get(self, name: str) -> float:
        value = c_double()
        call(library.etawake_problem_get, self, name.encode(), byref(value))
        return value.value

    def judge(self) -> None:
        """Whether linear response holds, within the work that an unasked search may take."""
        self.describe(_structs.TOPIC_VALIDITY)

    def describe(self, topic: int) -> list[tuple[str, str]]:
        """The label and the text of each of its lines in the summary. A heading has no text."""
        lines: list[tuple[bytes, bytes | None]] = []
        call(library.etawake_problem_describe, self, topic,
             _structs.LineTaker(lambda _, label, text: lines.append((label, text))), None)
        return [(label.decode(errors="replace"), (text or b"").decode(errors="replace"))
                for label, text in lines]

    def known(self, name: str) -> float | None:
        """None in place of NaN."""
        value = self.get(name)
        return None if np.isnan(value) else value

    def text(self, name: str) -> str:
        text = c_char_p()
        call(library.etawake_problem_get_text, self, name.encode(), byref(text))
        return (text.value or b"").decode(errors="replace")

    def values(self, name: str, count: int) -> Array:
        values = np.empty(count)
        call(library.etawake_problem_get_list, self, name.encode(), c_uint64(0), c_size_t(count),
             c_void_p(values.ctypes.data))
        return values

    def record_count(self) -> int:
        return int(library.etawake_problem_record_count(self))

    def records(self, start: int = 0) -> Iterator[Record]:
        own = _structs.Record()
        for index in range(start, self.record_count()):
            call(library.etawake_problem_record, self, c_size_t(index), byref(own))
            at = own.place
            place = b"%s:%d:%d" % (at.source, at.line, at.column) if at.source and at.line else b""
            yield Record(bool(own.is_error), own.species, *(
                text.decode(errors="replace") for text in (own.kind, own.key, own.text, place)))

    def say(self, record: Record) -> str:
        """Its text, after the species that it is about. Stability is the whole plasma's."""
        named = record.species and self.labels and record.kind not in ("slow_growth",
                                                                       "stability_unjudged")
        parts = [self.labels[record.species - 1], record.place] if named else []
        return ": ".join([*filter(None, parts), record.text])

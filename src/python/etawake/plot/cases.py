"""The results that become panels or frames: those that the user names, or a table's cases."""

from __future__ import annotations

import contextlib
import os
from dataclasses import dataclass
from typing import Any, Iterator, Mapping, Sequence

import h5py
import numpy as np

from .columns import named_columns
from .comparing import check_units, names_of, naming
from .cuts import choose_cuts
from .difference import subject_of
from .keys import case_values, swept_words
from .quantities import FIELDS, Subject
from .stored_deck import command_on_stored_deck
from .table import NO_RESULT, UNSTABLE, has_status, is_paired
from .view import Refusal, View


@dataclass(frozen=True)
class Header:
    """Stands in for a file, since a film may have more than can be open at once."""

    filename: str
    attrs: Mapping[str, Any]
    swept: Mapping[str, float]


@dataclass(frozen=True)
class Case:
    source: Any  # what h5py can open; None if there is no result
    caption: str
    lack: str = ""  # why there is none

    @contextlib.contextmanager
    def subject(self, view: View, minus: Any) -> Iterator[Subject]:
        with h5py.File(self.source, "r") as file, naming(file):
            subject = subject_of(file, view, minus)
            if choose_cuts(subject):
                raise Refusal("panels and films show maps, but this grid is only a few lines; "
                              "plot the results' files together to overlay their curves")
            yield subject


def case_path(table: str, row: int) -> str:
    """As sweep_case_path has it, in src/app/grid/layout.c."""
    return f"{table[:-3] if table.endswith('.h5') else table}.case-{row:04d}.h5"


def _is_case_of(table: h5py.File, row: int, case: h5py.File) -> bool:
    if "cases/fingerprint" in table:
        return bool(table["cases/fingerprint"][row].decode() == case.attrs.get("fingerprint"))
    # An older table has none. But it copied each case's time, which no other run shares.
    return bool("timing" in case
                and table["compute_seconds"][row] == case["timing"].attrs.get("compute_seconds"))


def _checked_path(table: h5py.File, row: int) -> str:
    path, fault = case_path(table.filename, row), "is missing"
    if os.path.exists(path):
        try:
            with h5py.File(path, "r") as case:
                if _is_case_of(table, row, case):
                    return path
            fault = "is from another run"
        except OSError:
            fault = "cannot be read"
    raise Refusal(f"{path}, which should hold case {row} of {table.filename}, {fault}. Keep a "
                  "sweep's cases beside its table or, to compute them again, run"
                  + command_on_stored_deck("run", table.filename, "--resume --force"))


def _cases_of_table(table: h5py.File) -> list[Case]:
    """In the table's order, in which the first key varies fastest."""
    swept = {table.attrs[f"sweep_key{suffix}"]: table[f"value{suffix}"][:].tolist()
             for suffix in ("", "2") if f"sweep_key{suffix}" in table.attrs}
    lacks = np.where(has_status(table, UNSTABLE), "unstable",
                     np.where(has_status(table, NO_RESULT), "no result", ""))
    if all(lacks):
        raise Refusal("no case of the sweep has a result to draw: each is unstable, or failed")
    return [Case(None if lack else _checked_path(table, row), caption, str(lack))
            for row, (caption, lack) in enumerate(zip(swept_words(table, swept), lacks))]


def _captions(headers: Sequence[Header]) -> list[str]:
    """The swept values of cases of one sweep, or else whatever tells the results apart."""
    if len({tuple(each.swept) for each in headers}) == 1:
        captions = swept_words(headers[0], {key: [each.swept[key] for each in headers]
                                            for key in headers[0].swept})
        if len(set(captions)) == len(headers):
            return captions
    return names_of(headers)


def shows_cases(file: h5py.File, view: View) -> bool:
    """Whether --panels asks for the maps of a table's cases, and not for its columns."""
    return view.field in FIELDS or not named_columns(file, view)


@dataclass(frozen=True)
class Cases:
    every: list[Case]
    title: str  # that they share
    columns: int = 0  # the first key's values, if the cases make a grid
    attributes: Sequence[Mapping[str, Any]] = ()  # of their files, or of their table


def find_cases(sources: Sequence[Any], view: View) -> Cases:
    view.refuse("cuts", "draws curves, but panels and films are of maps; plot the results' files "
                        "together to overlay their cuts")
    view.refuse("map curves", "is for a sweep's columns, and not for the maps of its cases")
    headers = []
    for source in sources:
        with h5py.File(source, "r") as file:
            headers.append(Header(str(file.filename), dict(file.attrs), case_values(file)))
            if file.attrs["content"] != "sweep":
                continue
            if len(sources) > 1:
                raise Refusal(f"{file.filename}: a sweep's table is drawn alone; to draw its cases "
                              "with other results, name their files")
            if not shows_cases(file, view):
                raise Refusal("a film shows the maps of a sweep's cases, and not its columns; "
                              "leave out --field, or name one such as phi")
            is_grid = "value2" in file and not is_paired(file)
            return Cases(_cases_of_table(file), str(file.attrs.get("title", "")),
                         len(np.unique(file["value"])) if is_grid else 0, [headers[0].attrs])
    if view.field in FIELDS:
        check_units(headers, view)
    titles = {str(each.attrs.get("title", "")) for each in headers}
    title = titles.pop() if len(titles) == 1 and len(headers) > 1 else ""
    return Cases([Case(*pair) for pair in zip(sources, _captions(headers))], title,
                 attributes=[each.attrs for each in headers])

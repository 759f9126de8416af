"""The cuts of several results on one pair of axes."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from typing import Iterator, Sequence

import h5py
from matplotlib.axes import Axes

from .curves import Curve, draw_together, read_curve
from .cuts import Cut, choose_cuts
from .keys import Key, settings
from .labels import distinct_numbers, literal, spelled
from .quantities import Subject
from .result import Result
from .units import PLASMA_LENGTHS, is_si, length_name
from .view import Refusal, View

MOST_KEYS = 2  # that one label names
MOST_CURVES = 40  # ten colours in four styles of line


@contextlib.contextmanager
def _naming(file: h5py.File) -> Iterator[None]:
    try:
        yield
    except Refusal as error:
        raise Refusal(f"{file.filename}: {error}") from None
    except (OSError, KeyError) as error:
        raise Refusal(f"{file.filename} is damaged: {error}") from None


def _axis_cuts(subject: Subject) -> list[Cut]:
    """The line nearest the trailing axis, unless the grid is a few lines that cross it."""
    result, natural = subject.result, choose_cuts(subject)
    if subject.view.cuts or (natural and (natural[0].fixed == 0 or result.kind == "points")):
        return natural
    if result.kind == "points":
        raise Refusal("a list of points that are not on one line has no cut to overlay")
    if result.kind == "cartesian":
        return [Cut(1, result.nearest(result.axes[1], 0))]
    behind = (0, 360, -360) if result.number("flow_speed") < 0 else (180, -180)
    rays = {result.nearest("psi", psi) for psi in behind}
    gaps = {ray: min(abs(float(result.file["psi"][ray]) - psi) for psi in behind) for ray in rays}
    return [Cut(1, min(gaps, key=lambda ray: gaps[ray]))]


def _along_x(subject: Subject, cut: Cut) -> Cut:
    """A ray on the axis is also a curve in x."""
    if subject.result.kind != "polar" or cut.fixed == 0:
        return cut
    psi = subject.result.file["psi"][cut.index] % 360
    return dataclasses.replace(cut, direction={0: 1, 180: -1}.get(psi, 0))


def _check_units(subjects: Sequence[Subject], view: View) -> None:
    kinds = {is_si(subject.result.file): subject.result.file.filename for subject in subjects}
    if len(kinds) > 1 and (length_name(view) not in PLASMA_LENGTHS
                           or (subjects[0].field.dimension and view.units != "dusty")):
        raise Refusal(f"{kinds[True]} is in SI and {kinds[False]} in normalized units; compare "
                      "them with --units dusty, or draw phi_ratio with --lengths wake, debye or "
                      "debye_e")


def _settings_in_words(key: Key, files: Sequence[h5py.File], values: list[str]) -> list[str]:
    """What each deck gives for the key; empty for one that does not."""
    try:
        numbers = iter(distinct_numbers([float(value) for value in values if value]))
    except ValueError:
        return [value and f"{key.words} = {value}" for value in values]
    units = [key.units(is_si(file)) for file in files]
    return [value and f"{key.words} = {next(numbers)} {'' if unit == '1' else spelled(unit)}"
            for value, unit in zip(values, units)]


def _differences(files: Sequence[h5py.File]) -> list[str]:
    """In the physics or, if that is the same, in the solver or the grid."""
    decks = [settings(file) for file in files]
    differing = [key for key in dict.fromkeys(key for deck in decks for key in deck)
                 if key.group not in ("run", "sweep")
                 and len({deck.get(key) for deck in decks}) > 1]
    keys = [key for key in differing if key.group not in ("grid", "solver")] or differing
    if not 0 < len(keys) <= MOST_KEYS:
        return []
    columns = [_settings_in_words(key, files, [deck.get(key, "") for deck in decks])
               for key in keys]
    return [", ".join(words.strip() for words in row if words) for row in zip(*columns)]


def _names(files: Sequence[h5py.File]) -> list[str]:
    paths = [str(file.filename) for file in files]
    for names in ([str(file.attrs.get("title", "")) for file in files], _differences(files),
                  [os.path.basename(path) for path in paths], paths):
        shown = [literal(name) for name in names]
        if all(shown) and len(set(shown)) == len(files):
            return shown
    return [literal(f"{place}: {path}") for place, path in enumerate(paths, 1)]


def _label(curves: list[Curve], names: list[str]) -> str | None:
    """Labels the curves. Returns their place, for the legend's title, if they share one."""
    shared = len({curve.plain_place for curve in curves}) == 1
    mixed_signs = len({curve.subject.is_inverted for curve in curves}) > 1
    for curve, name in zip(curves, names):
        # matplotlib leaves a label out of the legend if it starts with an underscore.
        curve.label = ((" " if name.startswith("_") else "") + name
                       + ("" if shared else f", {curve.plain_place}")
                       + (" (φ₀ < 0)" if mixed_signs and curve.subject.is_inverted else ""))
    return curves[0].plain_place if shared else None


def draw_overlay(axes: Axes, files: Sequence[h5py.File], view: View) -> None:
    lines: list[tuple[Subject, Cut, str]] = []
    for file, name in zip(files, _names(files)):
        with _naming(file):
            if file.attrs["content"] == "sweep":
                raise Refusal("a sweep's table is drawn alone; name its cases to overlay them")
            subject = Subject(Result(file), view)
            lines += [(subject, cut, name) for cut in _axis_cuts(subject)]
    _check_units([subject for subject, _, _ in lines], view)
    if len(lines) > MOST_CURVES:
        raise Refusal(f"that makes {len(lines)} curves, and only {MOST_CURVES} can be told apart")
    if any(cut.running(subject.result) == "x" for subject, cut, _ in lines):
        lines = [(subject, _along_x(subject, cut), name) for subject, cut, name in lines]
    running = {cut.running(subject.result): subject.result.file for subject, cut, _ in lines}
    if len(running) > 1:
        raise Refusal("the cuts have no abscissa in common: " + ", and ".join(
            f"that of {file.filename} runs along {axis}" for axis, file in running.items()))
    curves = []
    for subject, cut, _ in lines:
        with _naming(subject.result.file):
            curves.append(read_curve(subject, cut))
    draw_together(axes, curves, _label(curves, [name for _, _, name in lines]))

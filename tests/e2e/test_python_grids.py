"""Grids against the solved wake, for random plasmas of every kind; and grids in Python's decks."""

import pickle
import re

import numpy as np
import pytest
from grid_tools import KINDS, advised, load, random_grid, solve_lines
from sample_tools import LONG, sample

TOLERANCE = 1e-4
SOLVER = f"&solver tolerance = {TOLERANCE} /\n"
SLOW_KINDS = ("cold", "driven", "magnetised", "degenerate", "oblique")
MOST_ADVISED = 3000 if LONG else 300  # values on the axes of a grid whose advice is tried


def highest(lines):
    return max(np.abs(line.ratio).max() for line in lines)


def is_aliased(lines):
    """A wave of under two points to a wavelength is high enough to see."""
    return max(line.aliased_swing() for line in lines) > max(0.05 * highest(lines), 10 * TOLERANCE)


def is_resolved(lines):
    """The points between the grid's own can be told from them."""
    return max(line.misfit(6, beyond=2) for line in lines) < 1e-3 * highest(lines)


def test_every_aliased_grid_draws_the_warning_and_no_resolved_one():
    seen = {"aliased": 0, "resolved": 0, "mended": 0}
    for kind, draw in KINDS.items():
        short = 0 if kind == "oblique" else 1 if kind in SLOW_KINDS else 5
        for dice in sample(kind, short, 20 if kind in SLOW_KINDS else 200):
            wake = draw(dice)
            text = wake.deck + random_grid(dice, wake, most=30 if LONG else 18) + SOLVER
            deck, warned = load(text)
            lines = solve_lines(deck, wake.trail, parts=8, most=3 if LONG else 2)
            assert np.isfinite(highest(lines)), text
            assert not (is_resolved(lines) if warned else is_aliased(lines)), (text, warned)
            seen["aliased"] += is_aliased(lines)
            seen["resolved"] += is_resolved(lines)
            if warned:
                deck, again = load(text, advised(warned[0]))
                assert not again, text
                if sum(map(len, deck.axes.values())) < MOST_ADVISED and kind not in SLOW_KINDS:
                    assert not is_aliased(solve_lines(deck, wake.trail, parts=3, most=2)), text
                    seen["mended"] += 1
    assert min(seen.values()) >= 3, seen


@pytest.mark.parametrize("kind", KINDS)
def test_a_chosen_window_is_round_and_fine_enough_and_has_no_singular_point(kind):
    for dice in sample(f"window {kind}", 2, 20):
        wake = KINDS[kind](dice)
        if kind == "degenerate":  # alone, it has a drag to compute
            wake.deck += "&species omega_p = 0.01, v_th = 0.01 /\n"
        deck, warned = load(wake.deck + SOLVER)
        axes = deck.axes
        assert not warned and not load(deck.resolved)[1], wake.deck
        assert 1000 < np.prod([len(values) for values in axes.values()]) < 3e5, wake.deck
        for end in re.findall(r"_m(?:in|ax) = (\S+)", deck.resolved):
            assert float(end) == float(f"{float(end):.5g}"), wake.deck
        assert kind != "cold" or 0 not in axes["y"]
        if LONG and kind not in SLOW_KINDS:
            assert not is_aliased(solve_lines(deck, wake.trail, parts=4, most=3)), wake.deck


def test_the_points_of_a_file_are_scaled_once_in_each_case_and_in_a_copy(tmp_path):
    (tmp_path / "points.csv").write_text("x,y\n-2,1\n")
    deck, _ = load(f"""&species omega_p = 1, v_th = 1 /
        &grid lengths = 'wake', kind = 'points', file = '{tmp_path}/points.csv' /
        &sweep key = 'particle.speed', values = 2, 3 /""")
    for whole in (deck, pickle.loads(pickle.dumps(deck))):
        cases = [pickle.loads(pickle.dumps(case)) for case in whole.cases()]
        assert [(*case.axes["x"], *case.axes["y"]) for case in cases] == [(-4, 2), (-6, 3)]

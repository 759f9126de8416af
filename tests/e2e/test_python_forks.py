"""Python's objects in a pickle and in the child of a fork."""

import copy
import pickle

import numpy as np
import pytest
from python_tools import ew, run_python
from run_tools import PLASMA
from sample_tools import LONG

FORKS = """
import os, signal, threading, time
import numpy as np
import etawake as ew

plasma = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1), ew.Static(k_debye=0.125))
spectral, plain = plasma.wake(32, method="spectral"), plasma.wake(4, k_max=9)
table = plain.force_table(2, tolerance=1e-3)
deck = ew.parse_deck({deck!r})
grains = np.random.default_rng(1).random((12, 3)) * 3  # some pairs lie beyond the table
work = {work}
expected = work()

def keep_working():
    while True:
        work()

for _ in range(2):
    threading.Thread(target=keep_working, daemon=True).start()
for _ in range({forks}):
    time.sleep(0.002)
    if os.fork() == 0:
        signal.alarm(30)
        os._exit(0 if np.array_equal(work(), expected) else 1)
    assert os.wait()[1] == 0
os._exit(0)
"""


@pytest.mark.parametrize("work, forks", [
    ("lambda: spectral.phi(-30, 1)", 120), ("lambda: table.forces(grains, 1)", 15),
    ("lambda: plain.drag().force", 15), ("lambda: deck.solve().phi", 15),
], ids=["spectral", "table", "drag", "deck"])
def test_a_child_works_though_other_threads_were_at_work(work, forks):
    run_python(FORKS.format(work=work, forks=forks * (10 if LONG else 1),
                            deck=PLASMA + "&grid x = -1, -2, y = 1 /"))


def test_a_deck_keeps_the_points_that_it_read(tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("x,y,z\n-4,0,1\n-10,2,0\n")
    text = PLASMA + f"&grid kind = 'points', file = '{points}' /\n"
    deck = ew.parse_deck(text)
    sweep = ew.parse_deck(text + "&sweep key = 'particle.speed', values = 3, 4 /\n")
    expected, pickled = deck.solve().phi, pickle.dumps((deck, sweep))
    for change in lambda: points.write_text("x,y\n-14,0\n"), points.unlink:
        change()
        again, sweep_again = pickle.loads(pickled)
        for own in again, copy.deepcopy(again), [*sweep.cases()][1], [*sweep_again.cases()][1]:
            assert np.array_equal(own.solve().phi, expected) and list(own.axes["z"]) == [1, 0]


def test_a_table_of_forces_survives_a_pickle():
    table = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1)).wake(4).force_table(2, tolerance=1e-3)
    again = pickle.loads(pickle.dumps(table))
    grains = [[0, 0, 0], [-1, 0.5, 0]]
    assert again.info == table.info
    assert np.array_equal(again.forces(grains, 1), table.forces(grains, 1))


def test_a_warning_keeps_its_kind_in_a_pickle():
    with pytest.warns(ew.EtawakeWarning) as caught:
        ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1)).wake(4).drag(1.5)
    assert pickle.loads(pickle.dumps(caught[0].message)).kind == "drag_cutoff"

"""Periodic boxes, cut-offs, single pairs and saved tables of forces, from Python."""

import contextlib
import functools
import itertools
import os
import pickle
import warnings

import numpy as np
import pytest
from pytest import approx
from python_tools import argon, ew, run_python, supersonic

ELEMENTARY = 1.602176634e-19
COULOMB = ELEMENTARY**2 / (4 * np.pi * 8.8541878188e-12)
WAKE = supersonic().wake(speed=4, charge=2, tolerance=1e-5, threads=2)
YUKAWA = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1)).wake(0, threads=2)
PAIR = [[0, 0, 0], [-1, 0.5, 0]]
CHAIN = np.arange(16)[:, None] * [0, 1.0, 0]

pytestmark = pytest.mark.filterwarnings("error::etawake.errors.EtawakeWarning")


@contextlib.contextmanager
def listening():
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        yield told


def kinds(told):
    return [own.message.kind for own in told]


def alone(table):
    return ew.ForceTable.from_bytes(table.to_bytes(), threads=2)


@pytest.fixture(scope="module")
def table():
    return WAKE.force_table(6, tolerance=1e-4)


@pytest.fixture(scope="module")
def screened():
    return YUKAWA.force_table(tolerance=1e-6)


@pytest.fixture(scope="module")
def dust():
    """A wake in SI that draws warnings, its table, and those warnings."""
    with listening() as told:
        wake = argon(flow_mach=1.2).wake(speed=0, charge=-1e5, tolerance=1e-3, threads=1)
    return wake, wake.force_table(1e-3), [own.message for own in told]


def over_images(wake, places, charges, box, cutoff):
    """The forces, and the sums of the sizes that the tolerance is a share of."""
    shifts = np.array(list(itertools.product(*(np.arange(-4, 5) * side if side else [0]
                                               for side in box))))
    apart = places[:, None, None] - places[:, None] + shifts
    r = np.linalg.norm(apart, axis=-1)
    near = (r > 0) & (r < cutoff)
    i, j, _ = np.nonzero(near)
    forces, bare = np.zeros((len(places), 3)), np.zeros((len(places), 1))
    np.add.at(forces, i, (charges[i] * charges[j] / wake.charge)[:, None]
              * wake.field(*apart[near].T))
    np.add.at(bare, i, np.abs(charges[i] * charges[j] / r[near]**2)[:, None])
    return forces, bare


@pytest.mark.parametrize("box, cutoff, sides, reach", [
    (7, None, (7, 7, 7), 3.5), ((None, 9, 6), 2.5, (0, 9, 6), 2.5),
    (np.array([8, 0, 0]), None, (8, 0, 0), 4), (None, 5, (0, 0, 0), 5)])
def test_a_box_and_a_cutoff_give_the_sum_over_images(table, box, cutoff, sides, reach):
    random = np.random.default_rng(3)
    places, charges = random.uniform(-5, 5, (24, 3)), random.uniform(-2, 3, 24)
    expected, bare = over_images(WAKE, places, charges, sides, reach)
    assert np.count_nonzero(bare) > 12
    for source, tolerance in (WAKE, 2e-5), (table, 1.1e-4), (alone(table), 1.1e-4):
        with listening():
            found = source.forces(places, charges, box=box, cutoff=cutoff)
        assert np.all(np.abs(found - expected) <= tolerance * bare)


def test_the_loss_is_that_of_a_screened_chain(screened):
    r = np.arange(1, 60)
    sizes = 2 * 9 * (1 + r) * np.exp(-r) / r**2
    for source in YUKAWA, screened, alone(screened):
        loss = source.cutoff_loss(CHAIN, 3, box=(0, 16, 0), cutoff=2.5)
        assert (loss.kept, loss.left_out, loss.ratio) == approx(
            (sizes[:2].sum(), sizes[2:].sum(), sizes[2:].sum() / sizes[:2].sum()), rel=1e-3)


def test_a_loss_that_cannot_be_known_is_told(table):
    with pytest.warns(ew.AccuracyWarning, match="is not known"):
        loss = alone(table).cutoff_loss(CHAIN, cutoff=2.5)
    assert np.isnan(loss.ratio) and loss.kept > 0
    with pytest.warns(ew.EtawakeWarning) as told:
        alone(table).forces(CHAIN, cutoff=2.5)
    assert kinds(told) == ["cutoff_loss"]


@pytest.mark.parametrize("way", ["wake", "table", "alone"])
def test_a_short_cutoff_is_told_once(screened, way):
    wake = pickle.loads(pickle.dumps(YUKAWA))
    source = {"wake": wake, "table": ew.ForceTable.from_bytes(screened.to_bytes(), wake),
              "alone": alone(screened)}[way]
    random = np.random.default_rng(1)
    assert source.cutoff_loss(CHAIN, box=(0, 16, 0), cutoff=1.5).ratio > 0.1
    with listening() as told:
        for step in range(6):  # the long cut-off leaves out 0.01%
            source.forces(CHAIN + random.normal(0, 0.1, (16, 3)), box=(0, 16, 0),
                          cutoff=7.5 if step % 2 else 1.5 + step / 1000)
    assert kinds(told) == ["cutoff_loss"] and told[0].filename == __file__
    with pytest.warns(ew.EtawakeWarning, match="no neighbours"):
        source.forces(CHAIN, cutoff=1e-3)


def test_a_busy_solver_is_told_once():
    small = supersonic().wake(4, tolerance=1e-3).force_table(1.5)
    with listening() as told:
        for count in 16, 15, 14:
            small.forces(CHAIN[:count])
    assert kinds(told) == ["solver_pairs"] and "210 of the 240" in str(told[0].message)


def test_pairs_meet_the_field(table):
    apart = np.random.default_rng(4).uniform(-5, 5, (5, 4, 3))
    charges = np.random.default_rng(5).uniform(1, 2, (5, 4, 2))
    r2 = (apart**2).sum(-1, keepdims=True)
    assert r2.min() < 36 < r2.max()  # so some go to the solver
    fields = np.array([WAKE.field(*np.moveaxis(sign * apart, -1, 0)) / 2 for sign in (1, -1)])
    for given, product in ((None, 4), (3, 9), ([2, -3], -6),
                           (charges, charges.prod(-1, keepdims=True))):
        assert np.abs(r2 * (np.array(table.pair(apart, given)) / product - fields)).max() <= 1.1e-4
    first, second = table.pair(list(apart[1, 2]))
    assert np.abs(r2[1, 2] * (np.array([first, second]) / 4 - fields[:, 1, 2])).max() <= 1.1e-4
    assert np.array_equal(table.pair(np.asfortranarray(apart)), table.pair(apart))
    assert table.pair(np.empty((0, 3)))[1].shape == (0, 3)


def test_a_saved_table_is_the_same_bit_for_bit(table, tmp_path):
    path = tmp_path / "wake.table"
    table.save(path)
    assert path.read_bytes() == table.to_bytes() and os.listdir(tmp_path) == ["wake.table"]
    near, far = np.random.default_rng(6).uniform(0, 3, (30, 3)), CHAIN[::5]
    by_itself, with_wake = ew.ForceTable.load(path), ew.ForceTable.load(str(path), WAKE)
    for other in by_itself, with_wake, pickle.loads(pickle.dumps(by_itself)):
        assert other.info == table.info and other.to_bytes() == table.to_bytes()
        assert np.array_equal(other.forces(near), table.forces(near))
        assert np.array_equal(other.pair(near), table.pair(near))
    for other in with_wake, pickle.loads(pickle.dumps(table)):
        assert np.array_equal(other.forces(far), table.forces(far))
    with pytest.warns(ew.AccuracyWarning, match="6 of 12 pairs .* from row 0 on: .*table"):
        assert np.isnan(by_itself.forces(far)).all()
    with pytest.warns(ew.AccuracyWarning, match="2 of 3 pairs .* from pair 1 on"):
        assert np.isnan(by_itself.pair(far[1:])[0][:, 0]).tolist() == [False, True, True]


def test_a_table_in_si_keeps_its_newtons_its_charge_and_its_warnings(dust, tmp_path):
    wake, made, doubts = dust
    made.save(tmp_path / "dust.table")
    with listening() as told:
        loaded = ew.ForceTable.load(tmp_path / "dust.table")
    assert doubts and [(own.message.kind, own.message.key, str(own.message)) for own in told] == [
        (own.kind, own.key, f"{tmp_path / 'dust.table'}: {own}") for own in doubts]
    assert "\ncharge = -100000.0\n" in loaded.info.note and str(doubts[0]) in loaded.info.note
    assert loaded.info.force_factor == approx(COULOMB, rel=1e-12, abs=0)
    apart = np.array([-4e-4, 1e-4, 2e-4])
    expected = -1e5 * ELEMENTARY * np.array([wake.field(*apart), wake.field(*-apart)])
    near = approx(expected, rel=0, abs=2e-3 * 1e10 * COULOMB / (apart @ apart))
    places = [apart, [0, 0, 0]]
    assert loaded.forces(places) == near and np.array(loaded.pair(apart)) == near
    assert np.array_equal(loaded.forces(places), made.forces(places))
    for source in wake, loaded:
        assert source.cutoff_loss(places, cutoff=1e-3).kept == approx(
            np.linalg.norm(expected, axis=1).mean(), rel=0.02, abs=0)


def test_a_wake_gives_a_loaded_table_its_own_charge(table):
    other = ew.ForceTable.from_bytes(table.to_bytes(), supersonic().wake(4, charge=-3))
    for source in other, alone(other):
        assert np.array_equal(source.forces(PAIR), table.forces(PAIR, -3))


def test_another_programs_note_may_be_any_text(table):
    note = b"charge = 7\n\xff of the ions\nwarning own_kind (): take care"
    with pytest.warns(ew.EtawakeWarning, match="^take care$") as told:
        loaded = ew.ForceTable.from_bytes(bytearray(table._bytes(note)))
    assert kinds(told) == ["own_kind"] and note in loaded.to_bytes()
    assert np.array_equal(loaded.forces(PAIR, 2), table.forces(PAIR))
    for call in lambda: loaded.forces(PAIR), lambda: loaded.pair(PAIR[1]):
        with pytest.raises(ew.InputError, match="saved without a charge; give charges"):
            call()


def test_a_pickle_holds_the_table_and_an_old_one_makes_it_again(table):
    class AsBefore:
        def __reduce__(self):
            return functools.partial(WAKE.force_table, 6, tolerance=1e-4, max_bytes=None), ()

    assert table._bytes(None) in pickle.dumps(table)
    assert np.array_equal(pickle.loads(pickle.dumps(AsBefore())).forces(PAIR), table.forces(PAIR))


@pytest.mark.parametrize("spoil, words", [
    (lambda saved: saved[:-100], "damaged: .* fewer than were saved"),
    (lambda saved: saved + b"\n", "damaged: .* more than were saved"),
    (lambda saved: saved[:999] + bytes([saved[999] ^ 1]) + saved[1000:], "damaged: its checksum"),
    (lambda saved: b"", "not a saved table"),
    (lambda saved: b"x,y\n1,2\n" * 9, "not a saved table")])
def test_a_bad_file_is_named(table, tmp_path, spoil, words):
    (tmp_path / "bad.table").write_bytes(spoil(table.to_bytes()))
    with pytest.raises(ew.InputError, match=f"bad.table: .*{words}"):
        ew.ForceTable.load(tmp_path / "bad.table")
    with pytest.raises(ew.InputError, match=words):
        ew.ForceTable.from_bytes(spoil(table.to_bytes()), WAKE)


def test_another_wake_is_refused(table, tmp_path):
    table.save(tmp_path / "wake.table")
    with pytest.raises(ew.InputError, match="wake.table: .* for another wake"):
        ew.ForceTable.load(tmp_path / "wake.table", supersonic().wake(5))
    with pytest.raises(TypeError, match="wake must be a Wake"):
        ew.ForceTable.load(tmp_path / "wake.table", supersonic())


def test_a_failed_save_leaves_the_earlier_file(table, tmp_path):
    table.save(tmp_path / "wake.table")
    (tmp_path / "kept").write_text("earlier")
    said = run_python("""
import resource, etawake
table = etawake.ForceTable.load("wake.table")
resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
for path in "kept", "absent/new", ".":
    try:
        table.save(path)
    except OSError as error:
        print(error)""", cwd=tmp_path).stdout.splitlines()
    assert said[0].endswith("'kept'") and said[1].endswith("'absent/new'") and "folder" in said[2]
    assert sorted(os.listdir(tmp_path)) == ["kept", "wake.table"]
    assert (tmp_path / "kept").read_text() == "earlier"
    (tmp_path / "kept").chmod(0o640)
    (tmp_path / "link").symlink_to("kept")
    table.save(tmp_path / "link")
    assert (tmp_path / "kept").read_bytes() == table.to_bytes()
    assert (tmp_path / "kept").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("call, words", [
    (lambda own: own.forces(PAIR, box=(0, 9, 5), cutoff=3), "5 along z, .* twice the cutoff of 3"),
    (lambda own: own.forces([*PAIR, [1, np.nan, 0]]), "row 2 of positions holds nan"),
    (lambda own: own.forces(PAIR, box=(9, 9)), "box has 2 periods"),
    (lambda own: own.forces(PAIR, box=[9]), "box has 1 period"),
    (lambda own: own.forces(PAIR, box=-9), "box is -9 along x"),
    (lambda own: own.forces(PAIR, box=(9, np.nan, np.inf)), "box is nan along y"),
    (lambda own: own.forces(PAIR, cutoff=0), "cutoff is 0"),
    (lambda own: own.forces(PAIR, cutoff=np.inf), "cutoff is inf"),
    (lambda own: own.forces(PAIR, box=(1, 0.5, 0)), "both at .* in the box"),
    (lambda own: own.cutoff_loss(PAIR), "nothing is left out"),
    (lambda own: own.cutoff_loss(np.empty((0, 3)), cutoff=1), "positions is empty")])
def test_mistakes_in_a_sum(table, call, words):
    for source in WAKE, table, alone(table):
        with pytest.raises(ew.InputError, match=words):
            call(source)


@pytest.mark.parametrize("arguments, words", [
    (([1, 2],), r"must be \(3,\)"), (([0, 0, 0],), "force is infinite"),
    (([[1, 0, 0]] * 20 + [[1, np.inf, 0]],), "separation 20 .* not finite"),
    (([1, 0, 0], [1, 2, 3]), "one number, or two$"), (([1, 0, 0], np.nan), "charges holds nan"),
    (([1, 0, 0], 1e200), "overflows")])
def test_mistakes_in_a_pair(table, arguments, words):
    with pytest.raises(ew.InputError, match=words):
        table.pair(*arguments)


def test_a_small_step_starts_no_thread_and_a_large_one_takes_them_all(screened, monkeypatch):
    from etawake import grains
    calls, add_up = [], grains.Grains.add_up
    monkeypatch.setattr(grains.Grains, "add_up",
                        lambda *given: calls.append(given[-2:]) or add_up(*given))
    for side in 31, 317:
        places = np.c_[np.zeros(side**2), 3.0 * np.indices((side, side)).reshape(2, -1).T]
        for _ in range(2):  # each grain has its like on both sides
            forces = screened.forces(places, box=(0, 3 * side, 3 * side), cutoff=10)
            assert np.abs(forces).max() < 1e-6
    assert calls[1:] == [(1, True), (2, False), (2, False)]


def test_ctrl_c_stops_a_sum_of_hours(screened, tmp_path):
    screened.save(tmp_path / "screened.table")
    done = run_python("""
import os, signal, threading, numpy as np, etawake as ew
signal.signal(signal.SIGINT, signal.default_int_handler)
cloud = np.random.default_rng(0).random((1000000, 3))
for wake in ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1)).wake(0), None:
    table = ew.ForceTable.load("screened.table", wake)
    before = table.pair([1, 2, 3])
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        table.forces(cloud, cutoff=2)
    except KeyboardInterrupt:
        print(np.array_equal(table.pair([1, 2, 3]), before))""", cwd=tmp_path)
    assert done.stdout.split() == ["True"] * 2

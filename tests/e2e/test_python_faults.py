"""The Python package with bad input, doubtful input, Ctrl-C, threads and forks."""

import itertools
import pickle
import subprocess
import warnings
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
from conftest import INPUTS, SOURCE
from python_tools import argon, ew, run_python, supersonic, table

pytestmark = pytest.mark.filterwarnings("error::etawake.errors.EtawakeWarning")

IONS = {"omega_p": 1, "v_th": 1}
WAKE = supersonic().wake(speed=32)
FLAT = ew.Custom(lambda u, speed: 1)
PAIR = [[0, 0, 0], [-5, 1, 0]]


class Quantity(np.ndarray):
    unit = "mm"


REFUSALS = [
    (lambda: ew.Plasma(), ew.InputError, "no species"),
    (lambda: ew.Plasma([ew.Static(k_debye=1)]), TypeError, "not list"),
    (lambda: ew.Maxwellian(1, 1), TypeError, "keywords only"),
    (lambda: ew.Static(omega_p=1), TypeError, "omega_p"),
    (lambda: ew.Plasma(FLAT, ew.Kappa(**IONS, kappa=1.5)), ew.InputError,
     r"^species 2 \(Kappa\): kappa = 1.5 is out of range"),
    (lambda: ew.Plasma(ew.Static(density=1, temperature_ev=1)), ew.InputError, "set units = 'si'"),
    (lambda: ew.Plasma(ew.Static(k_debye="1 / &species")), ew.InputError, "is text"),
    (lambda: ew.Plasma(ew.Static(k_debye=[1, 2])), TypeError, "k_debye must be one number"),
    (lambda: ew.Plasma(ew.Static(k_debye=1, name="a\nb")), ew.InputError, "control character"),
    (lambda: ew.Plasma(FLAT, units="si"), ew.UnsupportedError, "normalized"),
    (lambda: ew.Plasma(FLAT).wake(mach=1), ew.UnsupportedError, "sound speed"),
    (lambda: ew.Plasma(FLAT).wake(1).scales, ew.UnsupportedError, "no scales"),
    (lambda: ew.Plasma(FLAT).wake(1).charge_density(1, 1), ew.UnsupportedError, "custom species"),
    (lambda: ew.Plasma(ew.Maxwellian(omega_p=1, v_th=-1)), ew.InputError, "v_th = -1 is out of"),
    (lambda: ew.Plasma(ew.Maxwellian(omega_p=1, v_th=0)).wake(0), ew.InputError,
     "zero temperature"),
    (lambda: ew.Plasma(ew.Static(k_debye=0)), ew.InputError, "leaves no plasma"),
    (lambda: ew.Plasma(ew.Static(k_debye=1), units="cgs"), ew.InputError, "cgs"),
    (lambda: ew.Plasma(ew.Maxwellian(**IONS, drift=5), ew.Maxwellian(**IONS)).wake(1),
     ew.UnstableError, "^the plasma is unstable"),
    (lambda: supersonic().wake(), ew.InputError, "no speed"),
    (lambda: supersonic().wake(1, mach=1), ew.InputError, "^mach and speed are both given;"),
    (lambda: supersonic().wake(np.nan), ew.InputError, "speed = nan is not finite"),
    (lambda: supersonic().wake(1, tolerance=0), ew.InputError, "tolerance = 0 is out of range"),
    (lambda: supersonic().wake(1, threads=0), ew.InputError, "threads is 0"),
    (lambda: supersonic().wake(1, method="romberg").charge_density(1, 1), ew.UnsupportedError,
     "use method = 'spectral'"),
    (lambda: WAKE.phi([1, np.nan], 0), ew.InputError, "x holds nan"),
    (lambda: WAKE.phi(1, 0, -np.inf), ew.InputError, "z holds -inf"),
    (lambda: WAKE.phi([1, 2], [1, 2, 3]), ew.InputError, r"y has shape \(3,\)"),
    (lambda: WAKE.phi(1, np.array([1j])), TypeError, "y must be real"),
    (lambda: WAKE.phi("1", 0), TypeError, "x must be real"),
    (lambda: WAKE.phi(np.ones(2).view(Quantity), 0), TypeError, "x carries a unit"),
    (lambda: WAKE.phi(np.ma.masked_less([1, 2], 2), 0), TypeError, "masked"),
    (lambda: WAKE.solve(1, 1, fields=["magnetic"]), ew.InputError, "no field 'magnetic'"),
    (lambda: WAKE.drag(), ew.InputError, "needs a cut-off"),
    (lambda: WAKE.drag([1, 2, 3]), ew.InputError, "each of the 2 species"),
    (lambda: WAKE.drag(-1), ew.InputError, "k_max"),
    (lambda: WAKE.forces([[0, 0], [1, 1]], 1), ew.InputError, r"must be \(n, 3\)"),
    (lambda: WAKE.forces(PAIR, [1]), ew.InputError, "each of the 2 positions"),
    (lambda: WAKE.forces(PAIR, [1, np.inf]), ew.InputError, "charges holds inf"),
    (lambda: WAKE.forces([PAIR[1]] * 2, 1), ew.InputError, "charges 0 and 1 are both at"),
    (lambda: WAKE.force_table(0), ew.InputError, "radius is 0"),
    (lambda: WAKE.point_wake(x=(0, 1)), ew.InputError, "both x and across"),
    (lambda: WAKE.point_wake(x=(-1e300, 1e300), across=(1, 1e300)), ew.InputError,
     r"reaches 1e\+300 .* within 10000 screening lengths"),
    (lambda: WAKE.point_wake(x=(-1e9, 0), across=(1, 3)), ew.InputError, r"reaches 1e\+09"),
    (lambda: supersonic().wake(0).point_wake(), ew.UnsupportedError, "wake"),
    (lambda: ew.eta("1j"), TypeError, "z must be numbers"),
    (lambda: ew.load_deck("absent.nml"), ew.DeckError, "absent.nml: error: cannot open"),
    (lambda: ew.load_deck(INPUTS / "kappa.nml", "run.title=a\0b"), ew.InputError, "NUL"),
    (lambda: ew.load_deck(INPUTS / "alpha_dt.nml").wake, ew.InputError,
     "sweeps particle.energy_ev"),
    (lambda: ew.load_deck(INPUTS / "alpha_dt.nml", case=16), ew.DeckError, "no case 16"),
    (lambda: ew.load_deck(INPUTS / "alpha_dt.nml", case=-1), ew.InputError, "no case -1"),
    (lambda: ew.open_result("absent.h5"), FileNotFoundError, "absent.h5"),
    (lambda: ew.open_result(INPUTS / "kappa.nml"), ew.InputError, "as a result of etawake"),
    (lambda: ew.open_result(SOURCE / "tests/format_1/wake.shard-0-of-2.h5"), ew.InputError,
     "etawake merge"),
]


@pytest.mark.parametrize("call, kind, words", REFUSALS, ids=[case[2] for case in REFUSALS])
def test_bad_input_is_named_and_nothing_is_printed(call, kind, words, capfd):
    with pytest.raises(kind, match=words):
        call()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("species, speed", [
    (["omega_p=1, v_th=0"], 1), (["omega_p=1, v_th=0, collision_rate=0.1"], 1),
    (["omega_p=1, v_th=0, drift=1"], 0),
    ([f"omega_p=1, v_th=1, drift=1, drift_y={y}, collision_rate=0.1" for y in (1, 1.5)], 1)],
    ids=["cold", "cold and collisional", "cold and flowing", "symmetric at one speed"])
def test_a_plasma_is_accepted_if_some_speed_suits_it(species, speed):
    plasma = ew.Plasma(*(eval(f"ew.Maxwellian({keys})") for keys in species))
    deck = ew.parse_deck(f"&particle speed={speed} /\n&grid x=-2, y=1 /\n"
                         + "".join(f"&species {keys} /\n" for keys in species))
    assert plasma.wake(speed).phi(-2, 1) == pytest.approx(deck.solve().phi.item(), abs=1e-6)


def test_a_decks_errors_are_the_programs(etawake, tmp_path):
    deck = tmp_path / "bad.nml"
    deck.write_text("&particle sped = 1 /\n&species omega_p = 1/3 /\n")
    with pytest.raises(ew.DeckError) as raised:
        ew.load_deck(deck, "solver.tolerance=2")
    said = etawake("check", deck, "--set", "solver.tolerance=2", status=2).stderr
    assert f"{raised.value}\n" == said and said.count(": error: ") >= 3


def caught(call):
    with warnings.catch_warnings(record=True) as records:
        warnings.simplefilter("always")
        call()
    assert all(record.filename == __file__ for record in records)
    return [str(record.message) for record in records]


def test_warnings_are_the_programs(etawake, capfd):
    overrides = ["particle.charge=-4e4", "species.argon.density=2e15", "grid.ny=2"]
    sets = [f"--set={word}" for word in overrides]
    said = etawake("run", INPUTS / "dust_argon.nml", "-q", *sets).stderr
    assert caught(lambda: ew.load_deck(INPUTS / "dust_argon.nml", overrides)) == said.splitlines()
    assert "far from neutral" in said and "first peak" in said
    assert capfd.readouterr() == ("", "")


def test_a_large_grain_draws_a_warning_however_it_is_given():
    direct = caught(lambda: argon().wake(mach=1.2, charge=-2e4))
    assert len(direct) == 1 and direct[0].startswith("the charge is too large for linear response")
    wake = argon().wake(mach=1.2)
    assert caught(lambda: wake.forces(np.array(PAIR) * 1e-4, [1, -2e4])) == direct
    assert caught(lambda: wake.forces(np.array(PAIR) * 1e-4, [1, -2e4])) == []
    assert "coulombs" in caught(lambda: wake.forces(np.array(PAIR) * 1e-4, -1e-15))[0]
    sweep = ew.load_deck(INPUTS / "dust_argon.nml",
                         {"sweep.key": "particle.charge", "sweep.values": [-1e3, -2e4]})
    assert caught(lambda: list(sweep.cases())) == [f"case 1: {direct[0]}"]


def test_small_logarithms_and_slow_growth_draw_warnings():
    assert "Coulomb logarithm" in caught(lambda: WAKE.drag(0.2))[0]
    streams = ew.Plasma(ew.Maxwellian(**IONS, drift=2.4, collision_rate=1e-7),
                        ew.Maxwellian(**IONS, drift=-0.1))
    assert "grow slowly" in caught(lambda: streams.wake(0.1))[0]


def test_flagged_points_draw_a_warning(etawake, tmp_path):
    text = "&particle speed=1 /\n&species omega_p=1, v_th=0 /\n&grid x=3,-3, y=1,0 /\n"
    deck = ew.parse_deck(text)
    with pytest.warns(ew.AccuracyWarning,
                      match=r"^1 of 4 points .* index \[1, 0\]: .*infinite wake"):
        found = deck.wake.solve([[3], [-3]], [0, 1])
    assert found.status.tolist() == [[0, 0], [1, 0]] and np.isnan(found.phi[1, 0])
    with pytest.warns(ew.AccuracyWarning,
                      match=r"^1 of 4 points .* index \[1, 1\]"):
        deck.solve()
    with pytest.warns(ew.AccuracyWarning, match="^1 of 2 pairs .* row 1 on: .*infinite wake"):
        deck.wake.forces([[0, 0, 0], [-3, 0, 0]], 1)
    (tmp_path / "cold.nml").write_text(text)
    etawake("run", "cold.nml", status=3)
    with pytest.warns(ew.AccuracyWarning, match="1 of 4 points missed"):
        ew.open_result(tmp_path / "cold.h5").close()
    with h5py.File(tmp_path / "cold.h5", "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(ew.InputError, match="format version 99"):
        ew.open_result(tmp_path / "cold.h5")


@pytest.mark.parametrize("ask", [
    lambda wake: wake.phi(np.arange(40), 1), lambda wake: wake.drag(100).force,
    lambda wake: wake.extrema().searched_to, lambda wake: wake.forces(PAIR, 1),
    lambda wake: wake.force_table(9, tolerance=1e-3).forces(PAIR, 1)],
    ids=["phi", "drag", "extrema", "forces", "table"])
def test_what_a_response_raises_comes_out_and_the_wake_goes_on(ask, capfd):
    calls = itertools.repeat(1)

    def response(u, speed):
        return (speed == 4 and 0 / next(calls)) - 1 / (u * speed + 1j)**2

    wake = ew.Plasma(ew.Custom(response)).wake(speed=4)
    calls = iter(range(9, -10**9, -1))
    with pytest.raises(ZeroDivisionError):
        ask(wake)
    assert ask(wake) == pytest.approx(ask(ew.Plasma(ew.Lorentzian(**IONS)).wake(speed=4)), abs=1e-5)
    assert capfd.readouterr() == ("", "")


INTERRUPTED = """
import os, signal, threading, time, numpy as np, etawake as ew

def interrupt():
    # Only a thread that gets the GIL while the library works can do this.
    start = time.process_time()
    while time.process_time() < start + 0.08:
        time.sleep(0.005)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
ions = ew.Maxwellian(omega_p=1, v_th=1)
slow = ew.Plasma(ions).wake(speed=4, method="classic")
cold = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1e-3, collision_rate=1e-5)).wake(1, tolerance=1e-10)
x = np.linspace(-3000, -1, 3000)
cloud = np.random.default_rng(0).uniform(-50, 50, (20000, 3))
sweep = '''&particle speed=1 / &species omega_p=1, v_th=1, collision_rate=0.1, drift=1 /
           &species omega_p=1, v_th=1 /
           &sweep key='species.1.drift', min=0.1, max=1, count=10000 /'''
before = slow.phi(-3, 1)
for hours in (lambda: slow.phi(x, x[:, None]), lambda: cold.phi(x, x[:, None]),
              lambda: ew.Plasma(ions).wake(4).forces(cloud, 1), lambda: ew.parse_deck(sweep)):
    helper = threading.Thread(target=interrupt)
    helper.start()
    try:
        hours()
    except KeyboardInterrupt:
        helper.join()
        time.sleep(0.1 * ew._worker.KEEP_THREADS)  # for a kept thread to report itself idle
        print(threading.active_count() - len(ew._worker._idle))
print(slow.phi(-3, 1) == before, signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""


def test_ctrl_c_stops_long_work_that_has_let_go_of_the_gil():
    done = run_python(INTERRUPTED)
    assert (done.stdout.split(), done.stderr) == (["1"] * 4 + ["True"] * 2, "")


@pytest.mark.parametrize("method", ["romberg", "spectral"])
def test_python_threads_share_a_wake(method):
    rows = table("subsonic")[:20]
    wake = ew.Plasma(ew.Maxwellian(**IONS)).wake(speed=4, method=method, threads=2)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: wake.phi_ratio(rows["x"], rows["y"]), range(6)))
    assert np.abs(found[0] - rows["phi_ratio"]).max() <= 1e-6 and (found == found[0]).all()


def test_threads_keep_their_own_decks_messages():
    def complaint(n):
        with pytest.raises(ew.DeckError) as raised:
            ew.load_deck(INPUTS / "kappa.nml", {"particle.speed": -n})
        return str(raised.value)

    with ThreadPoolExecutor(4) as pool:
        for n, text in enumerate(pool.map(complaint, range(1, 40)), 1):
            assert f"speed = -{n} is out" in text and "\n" not in text


FORKED = """
import multiprocessing, numpy as np, etawake as ew
plasma = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1))
wakes = [plasma.wake(speed=4, method=method, threads=2) for method in ("romberg", "spectral")]
def solve(n):
    return wakes[n].phi(np.linspace(-9, 3, 40), 1)
expected = [solve(0), solve(1)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(np.array_equal(pool.map(solve, [0, 1]), expected))
"""


def test_threads_start_again_after_a_fork():
    assert run_python(FORKED).stdout == "True\n"


def test_pickles():
    deck = ew.load_deck(INPUTS / "dust_argon.nml", {"grid.nx": 2, "grid.ny": 2})
    plasma, wake, again = pickle.loads(pickle.dumps((argon(), deck.wake, deck)))
    assert plasma.species == argon().species and np.array_equal(again.solve().phi, deck.solve().phi)
    assert wake.phi(-1e-3, 0) == plasma.wake(mach=1.2, charge=-10000).phi(-1e-3, 0) > 0


def test_a_locale_with_decimal_commas_changes_nothing(tmp_path):
    (tmp_path / "numbers").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')
    subprocess.run(["localedef", "--force", "-i", tmp_path / "numbers", tmp_path / "comma"],
                   capture_output=True)
    done = run_python("""if True:
        import locale, etawake as ew
        locale.setlocale(locale.LC_NUMERIC, "comma")
        wake = ew.Plasma(ew.Static(k_debye=1.5)).wake(0.25)
        print(wake.speed, wake.scales.k_debye, locale.str(0.5))""", env={"LOCPATH": str(tmp_path)})
    assert done.stdout == "0.25 1.5 0,5\n"

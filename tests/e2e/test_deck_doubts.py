"""Decks that could be misread are read rightly, or draw a warning or an error."""

import random
from decimal import Decimal
from fractions import Fraction
from math import sqrt

import h5py
import pytest
import xarray
from deck_tools import ARGON, CLEAN, check_fixture, edited, errors, place_of, scale  # noqa: F401
from run_tools import PLASMA, folder_fixture  # noqa: F401
from scipy import constants

SWEEP = CLEAN + "&sweep key = 'particle.charge', values = "


def warnings(done):
    return [line for line in done.stderr.splitlines() if ": warning: " in line]


def at(text, deck):
    return "deck.nml:%d:%d: " % place_of(text, deck)


# ---- Text outside the groups ----

@pytest.mark.parametrize("deck, where, said", [
    (SWEEP + "1, 2, &\n  3, 4 /\n", "3, 4", "the & before it ends &sweep"),
    (SWEEP + "1, 2, & ! more\n  & 3, 4 /\n", "& 3", "the & before it ends &sweep"),
    (SWEEP + "1 2 &\n  3 4\n/\n", "3 4", "the & before it ends &sweep"),
    (SWEEP + "1, 2, $ 3, 4 $end\n", "3, 4", "the $ before it ends &sweep"),
    (edited("'wake.h5' /", "'wake.h5', fields = induced, &\n electric /"), "electric /",
     "ends &run"),
    (edited("'wake.h5'", "run$1.h5"), "1.h5", "put quotes round text that has a $"),
    (edited("'wake.h5' /", "run#a.h5\n/"), "run#", "write 'run#a.h5' in quotes"),
    (edited("'wake.h5' /", "go!.h5\n/"), "go!", "write 'go!.h5' in quotes"),
])
def test_text_that_cannot_be_a_remark_is_refused(check, deck, where, said):
    [error] = errors(check(deck, status=2))
    assert error.startswith(at(where, deck)) and said in error


@pytest.mark.parametrize("deck, where, said", [
    *[(CLEAN + f"{mark} &species omega_p = 1, v_th = 2 /\n", "&species",
       "this &species is still read")
      for mark in ("%", "//", "c", "*", ";;;x", "-- old")],
    (CLEAN + "tolerence = 1e-9\n/\n", "tolerence", "write tolerance inside &solver"),
    (CLEAN + "anything = 'a'\n", "anything", "move it inside one"),
    (CLEAN + "% speed = 4\n", "speed", "write speed inside &particle"),
    (edited("1e-3 /", "1e-3 / and r(2) = 7"), "r(2)", "'r = ...' lies outside any group"),
    (SWEEP + "1, 2 /\n 3, 4 /\n", "3, 4", "'3, 4 /' lies outside any group"),
    (SWEEP + "1, 2 &\n 3\n", "3\n", "'3' lies outside any group"),
    (edited("'wake.h5' /", "'wake.h5', fields = induced /\n electric\n /"), "/\n&particle",
     "with the text above it"),
    (edited("'Wake',", "C#sharp\n"), "C#", "leaves 'C'"),
    (edited("'wake.h5' /", "a.h5!or.b.h5\n/"), "a.h5", "leaves 'a.h5'"),
])
def test_text_that_looks_like_content_draws_a_warning(check, deck, where, said):
    [warning] = warnings(check(deck))
    assert warning.startswith(at(where, deck)) and said in warning


@pytest.mark.parametrize("deck", [
    edited(" /\n", ", &\nA remark, as at http://host/\n"),
    edited(" /\n", " &\n/\n"),
    edited("'wake.h5' /", "wake.h5 # 2nd try\n/"),
    edited("'wake.h5' /", "wake.h5# note\n/"),
    edited("1e-3 /", "1e-3#note\n/"),
    edited(" /\n", " /, "),
    "Run 7: 3 cases, if a == b\n" + CLEAN,
])
def test_remarks_stay_quiet(check, deck):
    assert check(deck).stderr == ""


def test_a_quiet_run_still_warns(folder):
    folder.deck(PLASMA + "&grid kind = 'points', file = 'p.csv' /\n tolerence = 1e-9\n")
    (folder / "p.csv").write_text("along,across\n-3,1\n")
    said = folder.run("-q")
    assert "'tolerence = ...'" in said and "'along' and 'across'" in said


def test_a_flood_of_warnings_hides_no_other_kind(check):
    said = warnings(check(ARGON.replace("-1000", "-1.6e-16") + "a = 1\n" * 500))
    assert len(said) == 101 and "coulombs" in said[-1]


# ---- Electrons and ions ----

OXYGEN = "&species density = 2e14, temperature_k = 300, mass_amu = 16, charge_number = -1 /\n"
ELECTRONEGATIVE = edited("density = 1e15, temperature_ev", "density = 8e14, temperature_ev", ARGON)
KINETIC = edited("model = 'static',", "mass_amu = 5.4858e-4, charge_number = -1,", ELECTRONEGATIVE)


def sound_speed(*ions):
    """c_s^2 = T_e/n_e times the sum of n Z^2/m, for 3 eV and 8e14 electrons."""
    return sqrt(3 * constants.e / 8e14 * sum(n / (m * constants.atomic_mass) for n, m in ions))


@pytest.mark.parametrize("deck, ions", [
    (ELECTRONEGATIVE + OXYGEN, [(1e15, 40), (2e14, 16)]),
    (KINETIC + OXYGEN, [(1e15, 40), (2e14, 16)]),
    (edited("mass_amu = 5.4858e-4, charge_number = -1", "mass_amu = 0.4, role = 'electrons'",
            KINETIC) + OXYGEN, [(1e15, 40), (2e14, 16)]),
    (ELECTRONEGATIVE + "&species density = 2e13, temperature_ev = 1, mass_amu = 1e9,"
     " charge_number = -10 /", [(1e15, 40), (2e15, 1e9)]),
    (ELECTRONEGATIVE + "&species model = 'static', role = 'Ions', density = 2e14,"
     " temperature_k = 300, charge_number = -1 /", [(1e15, 40)]),
])
def test_mach_tells_electrons_from_negative_ions(check, deck, ions):
    done = check(deck, "--set", "particle.charge=-1")
    assert scale(done.stdout, "speed") == pytest.approx(1.5 * sound_speed(*ions), rel=1e-5)
    assert done.stderr == ""


def test_role_gives_kinetic_electrons_a_sound_speed_in_normalized_units(check):
    deck = edited("model = 'static', k_debye = 0.125",
                  "role = 'electrons', omega_p = 40, v_th = 160")
    assert scale(check(deck, "--set", "particle.mach=2").stdout, "speed") == pytest.approx(8)


def test_heavy_electrons_keep_their_speed_with_a_warning(check):
    done = check(edited("5.4858e-4", "0.4", KINETIC))
    assert scale(done.stdout, "speed") == pytest.approx(1.5 * sound_speed((1e15, 40)), rel=1e-5)
    assert "far heavier than electrons, but mach counts it" in done.stderr


# ---- Values in other units ----

@pytest.mark.parametrize("deck, quiet, loud, said", [
    (KINETIC, "species.2.mass_amu=5.4858e-4", "species.2.mass_amu=9.1094e-31",
     "if it is in kilograms, write 0.00054858"),
    (ARGON, "species.1.mass_amu=1e12", "species.1.mass_amu=1e-14", "kilograms"),
    (ARGON, "particle.charge=-0.01", "particle.charge=-1.602e-17", "meant coulombs, write -99.99"),
    (ARGON, "species.1.charge_number=1", "species.1.charge_number=1.602e-19", "meant coulombs"),
    (KINETIC, "species.2.temperature_ev=45e3", "species.2.temperature_ev=47e3",
     "use temperature_k"),
    (ARGON, "species.2.temperature_ev=45e3", "species.2.temperature_ev=47e3", "use temperature_k"),
    (ARGON, "species.1.drift=-8.9e7", "species.1.drift=-9.1e7", "check that it is in m/s"),
    (ARGON, "species.1.v_th_perp=300", "species.1.v_th_perp=9.1e7", "check that it is in m/s"),
    (ARGON, "particle.speed=2.1e5", "particle.speed=2.3e5", "cannot be treated as static"),
    (ARGON, "species.2.charge_number=-1", "species.2.charge_number=1", "is positive, but mach"),
])
def test_a_value_that_cannot_be_meant_draws_a_warning(check, deck, quiet, loud, said):
    assert said not in check(deck, "--set", quiet).stderr
    assert said in check(deck, "--set", loud).stderr


def test_each_kind_of_warning_in_a_sweep_shows_once(check):
    deck = edited("-1000", "-1e-16", ARGON)
    deck += "&sweep key = 'particle.speed', values = 1, 1e6, 2e6 /"
    first, second = warnings(check(deck.replace("mach = 1.5,", "")))
    assert "coulombs" in first and "as static" in second and "at speed = 1e+06" in second


# ---- Ranges ----

def test_decimal_steps_can_be_selected(folder):
    folder.deck(PLASMA + "&grid x_min = -0.3, x_max = 0.1, nx = 5, y_max = 0.7, ny = 8 /")
    folder.run()
    with xarray.open_dataset(folder / "deck.h5", engine="h5netcdf") as result:
        assert result.sel(x=-0.2, y=0.3).phi_ratio == result.phi_ratio[3, 1]


def test_a_range_holds_the_doubles_nearest_its_steps(folder):
    draw = random.Random(1)
    for _ in range(40):
        figures, decade, count = draw.randint(1, 14), draw.randint(-90, 80), draw.randint(2, 400)
        low, high = sorted(Decimal(n).scaleb(decade - figures)
                           for n in draw.sample(range(-10**figures, 10**figures), 2))
        folder.deck("&particle speed = 0 /\n&species model = 'static', k_debye = 1 /\n"
                    f"&grid x_min = {low}, x_max = {high}, nx = {count}, y = 1 /")
        folder.run("--force", status=None)
        step = (Fraction(high) - Fraction(low)) / (count - 1)
        with h5py.File(folder / "deck.h5") as file:
            assert list(file["x"]) == [float(Fraction(low) + i * step) for i in range(count)]


# ---- The home folder ----

HOME_DECK = PLASMA + "&run output = '~/wake.h5' /\n&grid kind = 'points', file = '~/p.csv' /\n"


def test_a_leading_tilde_is_the_home_folder(folder):
    (folder / "home").mkdir()
    (folder / "home/p.csv").write_text("-3,1\n")
    folder.deck(HOME_DECK)
    assert folder.run("-q", env={"HOME": str(folder / "home")}) == ""
    assert f"'{folder / 'home/wake.h5'}'" in folder.attributes("/", "home/wake.h5")["resolved_deck"]


def test_a_folder_named_tilde_is_still_used(folder):
    (folder / "~").mkdir()
    (folder / "~/p.csv").write_text("-3,1\n")
    folder.deck(HOME_DECK)
    assert folder.run("-q").count("folder that is literally named ~") == 2
    assert (folder / "~/wake.h5").exists()


def test_a_tilde_that_is_not_expanded_is_explained(folder):
    folder.deck(HOME_DECK)
    assert "HOME is not set" in folder.run(env={"HOME": ""}, status=2)
    assert "only ~/ is expanded" in folder.run("--set", "grid.file=~ann/p.csv", status=2)

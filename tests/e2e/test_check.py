"""`etawake check`: its scales, SI units, warnings, overrides, sweeps and lists of keys."""

import re
from math import pi, sqrt

import pytest
from conftest import SOURCE
from deck_tools import ARGON, CLEAN, check_fixture, edited, errors, scale, settings  # noqa: F401
from pytest import approx

PRINTED = 1e-5  # scales are printed to six figures
KINETIC = ["species.2.model=maxwellian", "species.2.role=electrons", "species.2.mass_amu=5.4858e-4"]


def test_scales_of_the_supersonic_case(check):
    output = check(CLEAN).stdout
    expected = {"total Debye length": 8 / sqrt(65), "ion plasma frequency": 1, "sound speed": 8,
                "sound Mach number": 4, "thermal Mach number": 32, "expected wavelength": 64 * pi,
                "points": 6}
    assert {label: scale(output, label) for label in expected} == approx(expected, rel=PRINTED)
    assert [scale(output, "Debye length", i) for i in (0, 1)] == [1, 8]


def test_mach_counts_every_ion_and_electron_species(check):
    more = "&species omega_p = 2, v_th = 1 /\n&species model = 'static', k_debye = 0.3 /\n"
    output = check(edited("speed = 32.0", "mach = 2") + more).stdout
    assert scale(output, "speed") == approx(2 * sqrt(1 + 4) / 0.325, rel=PRINTED)


def test_mach_numbers_are_relative_to_the_ions(check):
    output = check(CLEAN, "--set", "species.ions.drift=48").stdout
    assert scale(output, "speed through the ions") == -16
    assert scale(output, "sound Mach number") == 2
    assert scale(output, "expected wavelength") == approx(32 * pi, rel=PRINTED)


def test_absent_scales_say_why(check):
    output = check(CLEAN, "--set", "species.k_debye=0", "--set", "particle.speed=0.5").stdout
    assert re.search("sound speed +none: there are no electrons", output)
    assert re.search("wavelength +none: the particle is slower than the thermal speed", output)


# Practical forms from the CODATA values: the Debye length of singly charged particles at 1 eV and
# 1 K and 1 per m^3, and the plasma frequency and thermal speed of 1 amu.
DEBYE_EV, DEBYE_K, OMEGA_AMU, SPEED_EV, SPEED_K = 7433.942, 69.00898, 1.321331, 9822.695, 91.18367


def test_si_scales(check):
    done = check(ARGON)
    sound = SPEED_EV * sqrt(3 / 40)
    omega = OMEGA_AMU * sqrt(1e15 / 40)
    thermal = SPEED_K * sqrt(300 / 40)
    expected = {"Debye length": DEBYE_K * sqrt(300 / 1e15), "plasma frequency": omega,
                "thermal speed": thermal, "sound speed": sound, "speed": 1.5 * sound,
                "thermal Mach number": 1.5 * sound / thermal,
                "expected wavelength": 2 * pi * 1.5 * sound / omega}
    assert {label: scale(done.stdout, label) for label in expected} == approx(expected, rel=PRINTED)
    assert scale(done.stdout, "Debye length", 1) == approx(DEBYE_EV * sqrt(3 / 1e15), rel=PRINTED)
    assert done.stderr == ""


def test_si_with_doubly_charged_ions_and_kinetic_electrons(check):
    deck = edited("1e15, temperature_k", "5e14, charge_number = 2, temperature_k", ARGON)
    done = check(edited("model = 'static'", "mass_amu = 5.485799e-4, charge_number = -1", deck))
    assert scale(done.stdout, "sound speed") == approx(SPEED_EV * sqrt(2 * 3 / 40), rel=PRINTED)
    assert scale(done.stdout, "plasma frequency", 1) == approx(56.41460 * sqrt(1e15), rel=PRINTED)
    assert done.stderr == ""


# At rest, the Coulomb energy equals T at Z 1.44e-9 m eV / T: with the 300 K ions, a tenth of the
# screening length of 3.76e-5 m at Z = 67.6.
@pytest.mark.parametrize("quiet, loud, said", [
    (["species.2.density=0.91e15"], ["species.2.density=0.89e15"], "far from neutral"),
    (["particle.speed=0", "particle.charge=-66"], ["particle.speed=0", "particle.charge=-69"],
     "charge = -69 is too large for linear response"),
    ([*KINETIC, "particle.speed=8.9e7"], [*KINETIC, "particle.speed=9.1e7"], "relativity"),
])
def test_warning_begins_at_its_threshold(check, quiet, loud, said):
    assert check(ARGON, *(f"--set={word}" for word in quiet)).stderr == ""
    [warning] = check(ARGON, *(f"--set={word}" for word in loud)).stderr.splitlines()
    assert ": warning: " in warning and said in warning


def test_stability_threshold_of_equal_streams(check):
    """Two equal Maxwellians turn unstable when their drifts differ by 2 x 1.3069 v_th."""
    deck = ("&particle speed = 0 / &grid x = 1, y = 0 / &species omega_p = 1, v_th = 1 /\n"
            "&species omega_p = 1, v_th = 1, drift = %s /")
    assert check(deck % 2.60).stderr == ""
    assert "unstable" in check(deck % 2.63, status=2).stderr


@pytest.mark.parametrize("overrides, old, new", [
    (["particle.speed=4"], "32.0", "4"),
    (["particle.speed=3", "Particle.Speed=4"], "32.0", "4"),
    (["particle.mach=2"], "speed = 32.0", "mach = 2"),
    (["particle.charge="], ", charge = 0.5", ""),
    (["species.IONS.v_th=2"], "v_th = 1.0", "v_th = 2"),
    (["species.2.k_debye=0.2"], "0.125", "0.2"),
    (["species.k_debye=0.2"], "0.125", "0.2"),
    (["grid.r=5,6"], "1.5, 1.5, 48", "5, 6"),
    (["grid.r(2)=100"], "1.5, 1.5, 48", "1.5, 100, 48"),
    (["grid.psi=90"], "psi_min = 0, psi_max = 180, npsi = 2", "psi = 90"),
    (["grid.kind=cartesian", "grid.x=1", "grid.y=2"], CLEAN.splitlines()[4], "&grid x=1, y=2 /"),
    (["run.output=out/a b.h5"], "wake.h5", "out/a b.h5"),
    (["run.title='a.b=c'"], "Wake", "a.b=c"),
    (["run.fields=induced,electric"], "&run", "&run fields = 'induced', 'electric',"),
], ids=lambda value: value[-1] if isinstance(value, list) else "")
def test_override_equals_an_edit(check, overrides, old, new):
    overridden = check(CLEAN, *(f"--set={word}" for word in overrides)).stdout
    assert overridden == check(edited(old, new)).stdout != check(CLEAN).stdout


@pytest.mark.parametrize("override, said", [
    ("speed=4", "write particle.speed"),
    ("particle.speed", "no '='"),
    ("particle.sped=4", "nearest known key is 'speed'"),
    ("partcle.speed=4", "nearest is particle.KEY"),
    ("particle.speed=-4", "0 or more"),
    ("particle.speed=1/3", "write a decimal"),
    ("particle.speed=4 charge=2", "one key to each --set"),
    ("species.argon.v_th=2", "1 or ions, 2 or electrons"),
    ("species.name=a", "more than one species"),
    ("species.2.v_th=1", "not used with model = 'static'"),
])
def test_bad_override(check, override, said):
    [error] = errors(check(CLEAN, "--set", override, status=2))
    assert error.startswith(f"--set {override}: error: ") and said in error


SWEEP = CLEAN + "&sweep key = 'particle.mach', values = 0.5, 1, 2 /\n"


def test_sweep_shows_its_first_case_and_survives_resolving(check):
    output = check(SWEEP).stdout
    assert (scale(output, "cases"), scale(output, "speed")) == (3, 4)
    assert check(output).stdout == output
    assert check(SWEEP, "--set", "sweep.key=").stdout == check(CLEAN).stdout


@pytest.mark.parametrize("override, said", [
    ("sweep.values=1,2,-3", "mach = -3 is out of range"),
    ("sweep.key=run.title", "cannot be swept"),
    ("sweep.key=particle.mac", "nearest known key is 'mach'"),
    ("particle.speed=3", "&sweep sets mach"),
])
def test_bad_sweep(check, override, said):
    [error] = errors(check(SWEEP, "--set", override, status=2))
    assert said in error


def test_sweep_into_instability_is_refused_before_it_runs(check):
    deck = CLEAN + ("&species omega_p = 1, v_th = 1 /\n"
                    "&sweep key = 'species.3.drift', values = 0, 1, 10 /")
    [error] = errors(check(deck, status=2))
    assert "unstable" in error and "at drift = 10" in error


def test_default_output_follows_the_deck(check):
    assert "output = 'deck.h5'" in check(ARGON).stdout


def test_point_file_is_found_from_the_deck(etawake, tmp_path):
    folder = tmp_path / "it's here"
    folder.mkdir()
    (folder / "points.csv").write_text("y;x\n2,5;-1\n0;3\n")
    (folder / "a.nml").write_text(
        edited(CLEAN.splitlines()[4], "&grid kind = 'points', file = 'points.csv' /"))
    output = etawake("check", "--quick", "it's here/a.nml").stdout
    assert re.search("points +2\n.* x +-1 to 3\n.* y +0 to 2.5\n", output)
    assert etawake("check", "--quick", "/dev/stdin", input=output, cwd="/").stdout == output
    (folder / "points.csv").unlink()
    assert "a.nml:5:24: error: cannot open" in etawake("check", folder / "a.nml", status=2).stderr


PAGE = (SOURCE / "docs" / "deck.md").read_text(encoding="utf-8")


def test_manual_holds_the_key_table(etawake):
    tables = re.search(r"keys\.c\. -->\n(.*)\n<!-- End", PAGE, re.DOTALL)[1]
    assert tables == etawake("check", "--markdown").stdout


def test_help_and_resolved_deck_follow_the_key_table(etawake, check):
    keys = re.findall(r"^\| `(\w+)`", etawake("check", "--markdown").stdout, re.MULTILINE)
    listing = etawake("check", "--keys").stdout
    assert re.findall(r"^  (\w+)", listing, re.MULTILINE) == keys
    assert listing in etawake("check", "--help").stdout
    assert set(re.findall(r"(\w+) = ", settings(check(ARGON).stdout))) < set(keys)


def test_deck_in_the_manual(check):
    deck = re.search(r"```fortran\n(.*?)```", PAGE, re.DOTALL)[1]
    assert scale(check(deck).stdout, "speed") == 16


@pytest.mark.parametrize("arguments", [[], ["a", "b"], ["--syntax", "a", "--set", "x.y=1"],
                                       ["--keys", "a"]], ids=" ".join)
def test_bad_command_line(etawake, arguments):
    assert "etawake check --help" in etawake("check", *arguments, status=2).stderr

"""A grain in a flow: whether linear response holds, its Mach number, units and sweeps."""

import io
import json
import re

import h5py
import numpy as np
import pytest
import xarray
from conftest import SOURCE
from deck_tools import check_fixture, errors, scale, settings  # noqa: F401
from pytest import approx
from run_tools import PLASMA, SMALL, folder_fixture  # noqa: F401
from scipy.constants import atomic_mass, e, epsilon_0, pi

DENSITY, ELECTRON_VOLTS, MASS = 1e14, 2.5, 39.948 * atomic_mass
DEBYE = np.sqrt(epsilon_0 * ELECTRON_VOLTS / (DENSITY * e))
SOUND = np.sqrt(e * ELECTRON_VOLTS / MASS)
CODATA = 1e-8  # SciPy's constants may be from an earlier adjustment
NONLINEAR = "too large for linear response"
LINE = f"&grid x_min = {-2 * DEBYE}, x_max = {-DEBYE / 2}, nx = 301, y = 0 /\n"


def grain(coupling, mach, ions="", grid=LINE):
    """At rest in argon that flows at that Mach number, with T_e = 100 T_i."""
    charge = -coupling * ELECTRON_VOLTS * 4 * pi * epsilon_0 * DEBYE / e
    return (f"&run units = 'si' /\n&particle speed = 0, charge = {charge} /\n"
            f"&species density = {DENSITY}, temperature_ev = {ELECTRON_VOLTS / 100}, "
            f"mass_amu = 39.948, flow_mach = {mach} {ions} /\n"
            f"&species model = 'static', density = {DENSITY}, temperature_ev = {ELECTRON_VOLTS} /\n"
            + grid)


def exported(etawake, *arguments):
    return np.genfromtxt(io.StringIO(etawake("export", *arguments).stdout), delimiter=",",
                         names=True)


def test_every_command_reports_the_coupling_the_peak_and_the_radius(folder, etawake):
    folder.deck(grain(0.002, 0.9))
    ran = folder.run()
    root = folder.attributes("/")
    with h5py.File(folder / "deck.h5") as file:
        peak = file["phi"][:].max() / ELECTRON_VOLTS
    expected = {"coupling": 0.002, "first_peak_over_te": peak,
                "first_peak_over_flow_energy": peak / (0.9**2 / 2),
                "nonlinear_radius": 0.002 * DEBYE / (0.9**2 + 0.01)}
    assert {name: root[name] for name in expected} == approx(expected, rel=1e-4)
    assert json.loads(etawake("info", "--json", "deck.h5").stdout)["validity"] == approx(
        expected, rel=1e-4)
    for text in (ran, etawake("check", "--quick", "deck.nml").stdout,
                 etawake("info", "deck.h5").stdout,
                 etawake("info", "--no-extrema", "deck.h5").stdout):
        assert "0.002 = |Q|/(4 pi eps0 lambda_De) in units of T_e/e" in text
        assert (f"{peak:.3g} T_e/e, {expected['first_peak_over_flow_energy']:.2g} of the ions' flow"
                in text)
        assert f"{expected['nonlinear_radius']:.3g} m" in text


# The cases of docs/validity.md.
@pytest.mark.parametrize("coupling, mach, warns", [
    (0.02, 0.5, True), (0.02, 0.7, True), (0.02, 0.8, True), (0.01, 1, True), (0.002, 1, False)])
def test_every_command_warns_where_other_codes_disagree(folder, etawake, coupling, mach, warns):
    folder.deck(grain(coupling, mach, grid="&grid x = -1e-3, y = 0 /\n"))
    for said in (folder.run("-q"), etawake("check", "--quick", "deck.nml").stderr,
                 etawake("info", "deck.h5").stderr):
        assert NONLINEAR in said if warns else said == ""


def test_a_sweep_warns_once_and_names_its_worst_case(folder, etawake):
    folder.deck(grain(0.01, 1, grid="&sweep key = 'species.flow_mach', values = 2, 0.9, 1 /\n"))
    for said in folder.run("-q"), etawake("check", "--quick", "deck.nml").stderr:
        [warning] = said.splitlines()
        assert "in 2 of 3 cases of the sweep (worst with species.flow_mach = 0.9)" in warning


def test_a_normalized_deck_has_no_coupling(folder, etawake):
    assert "coupling" not in folder.run() + etawake("info", "deck.h5").stdout
    assert json.loads(etawake("info", "--json", "deck.h5").stdout)["validity"] is None


def test_a_flow_past_a_grain_is_a_grain_that_moves(folder):
    folder.deck(grain(0.002, 1.5))
    folder.run()
    folder.run("-o", "moving.h5", "--set=species.flow_mach=", "--set=particle.mach=1.5")
    with h5py.File(folder / "deck.h5") as flow, h5py.File(folder / "moving.h5") as moving:
        assert flow["phi_ratio"][:] == approx(moving["phi_ratio"][:], abs=2e-6)
        assert (flow.attrs["speed"], flow.attrs["mach"]) == (0, approx(1.5, rel=1e-14))
        assert flow.attrs["flow_speed"] == approx(1.5 * SOUND, rel=CODATA)


def test_field_driven_ions_take_and_report_a_mach_number(check):
    deck = grain(1e-4, 0.8, ", model = 'field_driven', collision_rate = 1e6")
    said = check(deck).stdout
    assert scale(said, "drift") == approx(-0.8 * SOUND, rel=1e-5)
    assert scale(said, "sound Mach number") == scale(said, "flow_mach") == 0.8
    assert "drift" not in settings(said)


@pytest.mark.parametrize("deck, said", [
    (grain(0.002, "1, drift = 5"), "keep only one"),
    ("&particle speed = 0 /\n&species omega_p = 1, v_th = 1, flow_mach = 2 /\n" + LINE,
     "flow_mach = 2 needs a sound speed"),
], ids=["both", "no electrons"])
def test_flow_mach_refusals(check, deck, said):
    [error] = errors(check(deck, status=2))
    assert said in error


def test_dusty_units_are_those_of_the_normalized_problem(folder, etawake):
    """That has lambda_De = 1 and a charge of -1."""
    options = ["--set=run.fields=induced,electric,density", "--set=solver.tolerance=1e-9"]
    folder.deck(grain(0.002, 1, grid=f"&grid kind = 'polar', r = {DEBYE}, {2 * DEBYE}, "
                                     "psi = 60, 170 /\n"))
    folder.run(*options, f"--set=particle.k_max={100 / DEBYE}", "-o", "si.h5")
    folder.deck("&particle mach = 1, charge = -1, k_max = 100 /\n"
                "&species omega_p = 1, v_th = 0.1 /\n&species model = 'static', k_debye = 1 /\n"
                "&grid kind = 'polar', r = 1, 2, psi = 60, 170 /\n")
    folder.run(*options)
    dusty, plain = exported(etawake, "si.h5", "--units", "dusty"), exported(etawake, "deck.h5")
    assert dusty.dtype.names == plain.dtype.names
    for name in plain.dtype.names:
        assert dusty[name] == approx(plain[name], abs=1e-6), name
    told, expected = (json.loads(etawake("info", "--json", *words).stdout)
                      for words in (["si.h5", "--units=dusty"], ["deck.h5"]))
    assert told["extrema"]["first_maximum"] == approx(expected["extrema"]["first_maximum"])
    assert told["grid"]["r"] == {"count": 2, "min": approx(1), "max": approx(2),
                                 "units": "lambda_De"}
    text = etawake("info", "si.h5", "--units=dusty").stdout
    assert f"F_x = {expected['drag_force']:.5g}"[:-1] in text and "Q^2/4pi_eps0_lambda_De^2" in text
    assert "phi (|Q|/4pi_eps0_lambda_De)" in etawake("export", "si.h5", "--units=dusty",
                                                     "--format=gnuplot").stdout


def test_each_case_of_a_table_has_its_own_dusty_units(folder, etawake):
    folder.deck("&particle mach = 1 /\n&species omega_p = 1, v_th = 0.1 /\n"
                "&species model = 'static' /\n&sweep key = 'species.k_debye', values = 1, 4,\n"
                "key2 = 'particle.charge', values2 = -1, -5 /\n")
    folder.run()
    plain = exported(etawake, "deck.h5")
    dusty = exported(etawake, "deck.h5", "--units=dusty")
    assert dusty["first_maximum_x"] == approx(plain["first_maximum_x"] * plain["value"])
    assert dusty["first_maximum_phi"] == approx(
        plain["first_maximum_phi"] / plain["value"] / -plain["value2"])
    assert list(dusty["mach"]) == approx([1] * 4) and "mach" not in plain.dtype.names


def test_dusty_units_of_the_first_release_and_refusals(folder, etawake):
    old = SOURCE / "tests/unfinished_1"
    etawake("merge", "-o", "old.h5", *old.glob("decimal.shard-*.h5"))
    [k_debye] = re.findall(r"k_debye = ([\d.]+)", (old / "decimal.nml").read_text())
    assert "electron_debye_length" not in folder.attributes("/", "old.h5")
    assert exported(etawake, "old.h5", "--units=dusty")["x"] == approx(
        exported(etawake, "old.h5")["x"] * float(k_debye))
    folder.run("--set=species.k_debye=0")
    for command in "info", "export":
        assert "no electrons" in etawake(command, "deck.h5", "--units=dusty", status=2).stderr
        assert "deck or dusty" in etawake(command, "deck.h5", "--units=cgs", status=2).stderr
    assert "XDMF" in etawake("export", "deck.h5", "--units=dusty", "-o", "a.xmf", status=2).stderr


TWO_KEYS = SMALL + ("&sweep key = 'particle.speed', min = 1.1, max = 1.3, count = 3,\n"
                    "key2 = 'species.k_debye', min2 = 0.01, max2 = 1, count2 = 3, "
                    "spacing2 = 'log' /\n")


def test_two_keys_make_every_pair_in_shards_too(folder):
    folder.deck(TWO_KEYS)
    for shard in "0/2", "1/2":
        folder.run("--shard", shard)
    folder.call("table", "deck.nml")
    rows = np.genfromtxt(folder / "deck.sweep.csv", delimiter=",", names=True)
    assert [*zip(rows["value"], rows["value2"])] == [
        (speed, k) for k in (0.01, 0.1, 1) for speed in (1.1, 1.2, 1.3)]
    folder.run("--set=sweep.key=", "--set=particle.speed=1.3", "--set=species.k_debye=0.1",
               "--set=run.output=deck.case-0005.h5", "-o", "alone.h5")
    assert folder.bits("deck.case-0005.h5") == folder.bits("alone.h5")
    with xarray.open_dataset(folder / "deck.h5") as table:
        assert table.attrs["sweep_key2"] == "species.k_debye"
        assert list(table.first_minimum_x.value2) == list(rows["value2"])


def test_a_resolved_sweep_resolves_to_itself_and_sheds_its_second_key(check):
    resolved = settings(check(TWO_KEYS).stdout)
    assert settings(check(resolved).stdout) == resolved
    assert scale(check(TWO_KEYS, "--set=sweep.key2=").stdout, "cases") == 3
    assert scale(check(TWO_KEYS, "--set=sweep.values=1,2").stdout, "cases") == 6


@pytest.mark.parametrize("sweep, said", [
    ("min = 1, max = 2", "add count = ..."),
    ("spacing = 'log'", "add min = ..."),
    ("min = 2, max = 1, count = 3", "max = 1 is not above min = 2"),
    ("min = 0, max = 1, count = 3, spacing = 'log'", "cannot reach or cross 0"),
    ("min = 1, max = 2, count = 2.5", "is not an integer"),
    ("min = 1, max = 2, count = 1e9", "out of range"),
    ("min = -1, max = 2, count = 2", "speed = -1 is out of range"),
    ("values = 1, count = 3", "keep only one"),
    ("values = 1, values2 = 2", "values2 needs key2"),
    ("values = 1, key2 = 'particle.charge'", "key2 needs values2"),
    ("values = 1, key2 = 'particle.mach', values2 = 2", "the same quantity"),
    ("values = 1, key2 = 'run.title', values2 = 2", "key2 = 'run.title' cannot be swept"),
    ("values = 1, key2 = 'particle.charge', values2 = 1, 0", "at speed = 1 and charge = 0"),
    ("values = 200*1, key2 = 'particle.charge', values2 = 51*1", "10200 cases, over the limit"),
])
def test_sweep_refusals(check, sweep, said):
    [error] = errors(check(SMALL + f"&sweep key = 'particle.speed', {sweep} /\n", status=2))
    assert said in error


def test_only_a_sweep_or_a_drag_does_without_a_map(check):
    assert scale(check(PLASMA).stdout, "points") > 1000
    assert scale(check(PLASMA, "--set=particle.k_max=100").stdout, "points") == 1
    assert "&grid" in check(PLASMA + "&sweep key = 'grid.x', values = 1, 2 /\n", status=2).stderr


def test_the_names_of_new_keys_may_stand_in_free_text(check):
    assert "is ignored" in check("count = 3\nmax = 4\nrole = 'host'\n" + SMALL).stderr

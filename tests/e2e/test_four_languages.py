"""A deck, Python, C and Fortran set the same keys, and get the same bits and the same warnings."""

import os
import re

import h5py
import numpy as np
import pytest
from conftest import SOURCE, need
from install_tools import Installation
from pytest import approx
from scipy.constants import elementary_charge, epsilon_0

# The two problems of docs/examples/problem.c and problem.f90.
PROTON = {
    "run": {"units": "si"},
    "particle": {"energy_ev": 3e6, "mass_amu": 1.007276},
    "species.protons": {"density": 5e31, "temperature_ev": 500, "mass_amu": 1.007276},
    "species.electrons": {"density": 5e31, "temperature_ev": 500, "mass_amu": 5.4858e-4,
                          "charge_number": -1}}
CHARGE, SECOND = -25000, (-6e-4, 2e-4, 0)
GRAIN = {
    "run": {"units": "si", "fields": ["electric"]},
    "particle": {"speed": 0, "charge": CHARGE, "mass_amu": 3e14},
    "species.argon": {"density": 1e15, "temperature_ev": 0.1, "mass_amu": 39.948,
                      "flow_mach": 1.2},
    "species.electrons": {"model": "static", "density": 1e15, "temperature_ev": 3},
    "grid": {"x": SECOND[0], "y": SECOND[1]}}

OBLIQUE = {
    "run": {"title": "Crossed flows"},
    "particle": {"speed": 1.5, "charge": -3, "k_max": 20},
    "species.first": {"omega_p": 1, "v_th": 1, "drift_y": 0.5},
    "species.second": {"omega_p": 0.5, "v_th": 1.2, "drift_z": -0.3},
    "species.electrons": {"model": "static", "k_debye": 0.4},
    "solver": {"tolerance": 1e-4}}
# That of tests/reference/crossed/crossed_bunch.nml, at one of its points.
CROSSED = {
    "particle": {"speed": 3, "sigma_x": 0.6, "sigma_perp": 0.6},
    "background": {"direction": [1, 1, 0]},
    "species.ions": {"omega_p": 1, "v_th": 1, "omega_c": 2, "collision_rate": 0.3},
    "species.electrons": {"model": "static", "k_debye": 0.2},
    "grid": {"x": 5.2796, "y": 0},
    "solver": {"tolerance": 1e-3}}
MAP = {"x_min": -3e-3, "x_max": 1e-3, "nx": 41, "y_min": -5e-4, "y_max": 1e-3, "ny": 31}


def listed(value):
    return value if isinstance(value, list) else [value]


def deck_of(problem):
    lines = []
    for path, keys in problem.items():
        group, _, name = path.partition(".")
        items = {"name": name, **keys} if name else keys
        lines.append(f"&{group} " + ", ".join(f"{key} = {', '.join(map(repr, listed(value)))}"
                                              for key, value in items.items()) + " /\n")
    return "".join(lines)


def calls_of(problem):
    return [f"set{'_text' * isinstance(listed(value)[0], str)} {path}.{key} "
            + " ".join(map(str, listed(value)))
            for path, keys in problem.items() for key, value in keys.items()] + ["resolve"]


@pytest.fixture
def run_deck(etawake, tmp_path):
    """Gives the open result, and the texts of the warnings."""
    opened = []

    def run(problem):
        (tmp_path / "deck.nml").write_text(deck_of(problem))
        done = etawake("run", "deck.nml")
        opened.append(h5py.File(tmp_path / "deck.h5"))
        return opened[-1], re.findall(r"warning: (.*)", done.stderr)

    yield run
    for result in opened:
        result.close()


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("installed"))


@pytest.fixture(scope="module")
def ask(installed):
    program = installed.build_c(SOURCE / "tests/installed/ask.c")
    return lambda problem, calls: installed.run(
        program, input="\n".join([*calls_of(problem), *calls, ""])).splitlines()


@pytest.fixture(scope="module")
def python_tools():
    """Its import skips the tests that need it, in a build that Python cannot load."""
    import python_tools
    return python_tools


def bits(*values):
    return [float(value).hex() for value in values]


def read_example(output):
    """The bits of each problem's numbers, and its warnings as (kind, key, text)."""
    return [(bits(*" ".join(re.findall(r"^\w+ = (.*) \S+$", part, re.MULTILINE)).split()),
             re.findall(r"^warning (\w+) \((.*?)\): (.*)", part, re.MULTILINE))
            for part in re.split(r"^(?=drag_force)", output, flags=re.MULTILINE)]


@pytest.fixture(scope="module")
def in_c(installed):
    return read_example(installed.run(installed.build_c(installed.find("problem.c"))))


def test_each_problem_draws_its_warning(in_c):
    assert [(len(numbers), [told[:2] for told in said]) for numbers, said in in_c] == [
        (1, [("degenerate", "species.electrons.density")]),
        (4, [("first_peak", "particle.charge")])]


def test_fortran(installed, in_c):
    program = installed.build_fortran(installed.find("problem.f90"))
    assert read_example(installed.run(program)) == in_c


def test_proton_from_a_deck(run_deck, in_c):
    result, texts = run_deck(PROTON)
    numbers, said = in_c[0]
    assert bits(result.attrs["stopping_power"]) == numbers
    assert texts == [text for _, _, text in said]


def test_grain_from_a_deck(run_deck, ask, installed, in_c):
    """A deck gives the second grain's field. Its force is that times a charge, rounded apart."""
    result, texts = run_deck(GRAIN)
    (drag, *force), said = in_c[1]
    assert bits(result.attrs["drag_force"]) == [drag]
    assert texts == [text for _, _, text in said]
    field = [result["e_x"][0, 0], result["e_y"][0, 0]]
    ask(GRAIN, ["evaluate 1"])
    from_c = [np.fromfile(installed.root / f"e_{axis}.raw")[0] for axis in "xy"]
    assert bits(*field) == bits(*from_c)
    assert [float.fromhex(own) for own in force] == approx(
        [CHARGE * elementary_charge * own for own in (*field, 0)], rel=1e-15, abs=0)


def wake_of(ew, problem):
    species = [(ew.Static if "model" in keys else ew.Maxwellian)(
        name=path.partition(".")[2], **{key: keys[key] for key in keys if key != "model"})
        for path, keys in problem.items() if "." in path]
    return ew.Plasma(*species, units="si").wake(**problem["particle"])


def test_proton_from_python(python_tools, in_c):
    with pytest.warns(python_tools.ew.EtawakeWarning) as caught:
        power = wake_of(python_tools.ew, PROTON).drag().stopping_power
    numbers, [(kind, key, text)] = in_c[0]
    [told] = [own.message for own in caught]
    assert (bits(power), told.kind, told.key) == (numbers, kind, key)
    assert str(told) == "species 2 (electrons): " + text.replace(
        "model = 'maxwellian'", "Maxwellian").replace("model = 'fermi'", "Fermi")


def test_grain_from_python(python_tools, run_deck, in_c):
    with pytest.warns(python_tools.ew.EtawakeWarning) as caught:
        wake = wake_of(python_tools.ew, GRAIN)
        found = bits(wake.drag().force, *wake.forces([(0, 0, 0), SECOND], CHARGE)[1])
    assert (found, [(own.message.kind, own.message.key, str(own.message)) for own in caught]
            ) == in_c[1]
    result, _ = run_deck(GRAIN)
    assert bits(*wake.field(*SECOND)[:2]) == bits(result["e_x"][0, 0], result["e_y"][0, 0])


def test_a_bunch_across_a_field_from_c_and_fortran(run_deck, ask, installed):
    result, _ = run_deck(CROSSED)
    drag = [result.attrs[f"drag_force{axis}"] for axis in ("", "_y", "_z")]
    assert 5.2796 * result["phi"][0, 0] == approx(0.32614076, abs=1e-3)
    ask(CROSSED, ["evaluate 1"])
    assert bits(*np.fromfile(installed.root / "phi.raw")) == bits(result["phi"][0, 0])
    program = installed.build_fortran(SOURCE / "tests/installed/sources.f90")
    assert bits(*installed.run(program, input="5.2796, 0\n").split()) == bits(
        *drag, result["phi"][0, 0])


def test_a_bunch_across_a_field_from_python(python_tools, run_deck):
    """Its potential may be rounded apart, by another BLAS."""
    result, _ = run_deck(CROSSED)
    plasma = python_tools.ew.Plasma(
        python_tools.ew.Maxwellian(**CROSSED["species.ions"]),
        python_tools.ew.Static(k_debye=0.2), **CROSSED["background"])
    wake = plasma.wake(**CROSSED["particle"], **CROSSED["solver"])
    assert wake.drag().vector[:2] == (result.attrs["drag_force"], result.attrs["drag_force_y"])
    assert wake.phi(5.2796, 0) == approx(result["phi"][0, 0], rel=1e-12)


def test_the_force_without_a_flow_is_yukawas(installed):
    """Of the C example, with its ions at rest. SciPy's epsilon_0 may differ by 7e-10."""
    source = installed.root / "at_rest.c"
    source.write_text(installed.find("problem.c").read_text().replace(
        '"species.argon.flow_mach", 1.2', '"solver.tolerance", 1e-10'))
    (_, *force), _ = read_example(installed.run(installed.build_c(source)))[1]
    k = np.sqrt(1e15 * elementary_charge / epsilon_0 * (1 / 0.1 + 1 / 3))
    r = np.linalg.norm(SECOND)
    bare = (CHARGE * elementary_charge)**2 / (4 * np.pi * epsilon_0 * r**2)
    assert [float.fromhex(own) / bare for own in force] == approx(
        (1 + k * r) * np.exp(-k * r) * np.array(SECOND) / r, rel=1e-7, abs=0)


@pytest.mark.parametrize("problem, among", [
    (PROTON, {"stopping_power", "mass_stopping_power", "energy_ev", "species.2.stopping_power"}),
    (GRAIN, {"drag_force", "first_peak", "nonlinear_behind", "species.1.coulomb_logarithm"}),
    (OBLIQUE, {"symmetry", "drag_force_z", "wake_direction_y", "k_max", "title"}),
    (CROSSED, {"sigma_perp", "field_direction_y", "drag_force_y"})],
    ids=["proton", "grain", "oblique", "crossed"])
def test_get_gives_each_attribute_of_a_result(run_deck, ask, problem, among):
    result, _ = run_deck(problem)
    of_the_file = {"format_version", "content", "deck", "resolved_deck", "fingerprint"}
    stored = {name: value for name, value in result.attrs.items() if name not in of_the_file}
    stored.update({f"species.{n}.{name}": value for n, share in result.get("drag", {}).items()
                   for name, value in share.attrs.items()})
    assert among <= set(stored)
    answers = ask(problem, [f"get{'_text' * isinstance(value, str)} {name}"
                            for name, value in stored.items()])
    assert len(answers) == len(stored)
    for (name, value), answer in zip(stored.items(), answers):
        assert (answer == value if isinstance(value, str)
                else bits(float.fromhex(answer)) == bits(value)), name


@pytest.mark.parametrize("method, fields, grid", [
    ("romberg", ["induced", "electric"], MAP),
    ("spectral", ["induced", "electric", "density"], {**MAP, "nx": 401, "ny": 301}),
    ("romberg", ["electric"], {**MAP, "nx": 21, "ny": 7, "z_min": -5e-4, "z_max": 5e-4, "nz": 5}),
    ("spectral", ["electric"], {**MAP, "nx": 101, "z_min": -5e-4, "z_max": 5e-4, "nz": 41})],
    ids=["romberg map", "spectral map", "romberg volume", "spectral volume"])
def test_evaluate_gives_the_bits_of_a_result(run_deck, ask, installed, method, fields, grid):
    problem = {**GRAIN, "run": {"units": "si", "fields": fields}, "grid": grid,
               "solver": {"method": method, "tolerance": 1e-4}}
    result, _ = run_deck(problem)
    names = [name for name, own in result.items() if isinstance(own, h5py.Dataset) and own.ndim > 1]
    assert {"phi", "phi_ratio", "error", "status", "e_x"} <= set(names)
    for threads in 1, 3:
        assert ask(problem, [f"evaluate {threads}"]) == ["tiles"]
        for name in names:
            path = installed.root / f"{name}.raw"
            same = path.read_bytes() == result[name][...].tobytes()
            assert same, (name, threads)
            path.unlink()


def test_the_bridge_holds_no_part_of_the_library(python_tools, installed):
    def defined(*arguments):
        """The files' functions, with the hidden ones."""
        lines = installed.run(need("nm"), "--defined-only", *arguments).splitlines()
        return {words[2] for words in map(str.split, lines) if words[1:2] in (["T"], ["t"])}

    folder = python_tools.PACKAGE / "etawake"
    objects = folder.parents[1] / "src/lib"
    internals = defined("--extern-only", *objects.rglob(".libs/*.o"))
    own = defined(folder / "_bridge.so")
    assert {"etawake_problem_new", "plan_make", "abi_struct_read"} <= internals
    assert "bridge_threads" in own and len(own) > 50  # so it has not been stripped
    assert not own & internals and not [name for name in own if name.startswith("etawake_")]


def test_python_maps_one_library(python_tools):
    if not os.path.exists("/proc/self/maps"):
        pytest.skip("this system does not list a process's mappings")
    maps = python_tools.run_python(f"""
import etawake
etawake.load_deck({str(SOURCE / "inputs/subsonic.nml")!r}).wake.phi(-1, 1)
print(open("/proc/self/maps").read())""").stdout
    starts = re.findall(r"^\S+ \S+ 0+ .*/(libetawake|_bridge)[^/\n]*$", maps, re.MULTILINE)
    assert sorted(starts) == ["_bridge", "libetawake"]

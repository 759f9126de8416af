"""The installed library, as a simulation code meets it: through pkg-config, from C and Fortran."""

import io
import re
import sys

import numpy as np
import pytest
from conftest import INPUTS, REFERENCE, SOURCE, need, slow, slow_repeat
from install_tools import CC, STRICT, Installation
from pytest import approx

HEADER = re.sub(r"/\*.*?\*/", "", (SOURCE / "include/etawake.h").read_text(), flags=re.DOTALL)
FUNCTIONS = (set(re.findall(r"\b(etawake_\w+)\(", HEADER))
             - set(re.findall(r"typedef \w+ (etawake_\w+)\(", HEADER)))
# Fortran leaves out the last section.
FOR_FORTRAN = re.sub(r"/\*.*?\*/", "", (SOURCE / "include/etawake.h").read_text().split(
    "/* ---- For readers of files")[0], flags=re.DOTALL)
MODULE = (SOURCE / "include/etawake.f90").read_text()


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("installed"))


@pytest.fixture(scope="module")
def library(installed):
    if not any((installed.root / "stage").rglob("libetawake.so")):
        pytest.skip("this build has no shared library")
    return installed.find("libetawake.so")


def table(source):
    return np.genfromtxt(source, delimiter=",", names=True)


def beside_reference(output, name):
    """The rows of an example's output and of a reference table at the points that they share."""
    printed, expected = table(io.StringIO(output)), table(REFERENCE / f"{name}.csv")
    ours, theirs = np.nonzero((printed["x"][:, None] == expected["x"])
                              & (printed["y"][:, None] == expected["y"]))
    assert len(ours) >= 3 and not printed["status"].any()
    return printed[ours], expected[theirs]


@pytest.mark.parametrize("example, name", [("wake.c", "supersonic"),
                                           ("own_response.c", "lorentzian")])
def test_c_example(installed, example, name):
    output = installed.run(installed.build_c(installed.find(example)))
    printed, expected = beside_reference(output, name)
    assert printed["phi_ratio"] == approx(expected["phi_ratio"], rel=0, abs=1e-8)


def test_fortran_example(installed):
    output = installed.run(installed.build_fortran(installed.find("wake.f90")))
    printed, expected = beside_reference(output, "subsonic")
    r2 = printed["x"]**2 + printed["y"]**2
    assert printed["phi_ratio"] == approx(expected["phi_ratio"], rel=0, abs=1e-8)
    assert r2 * printed["e_x"] == approx(expected["r2_ex"], rel=0, abs=2e-8)  # 1e-8 is the table's


def test_fortran_bindings(installed):
    row = next(row for row in table(REFERENCE / "eta.csv") if row["re_z"] > 1 and row["im_z"] > 1)
    program = installed.build_fortran(SOURCE / "tests/installed/bindings.f90")
    eta, drag, induced, fermi_drag, codes, message = installed.run(
        program, input=f"({row['re_z']:.17g}, {row['im_z']:.17g})\n").splitlines()
    assert np.array(eta.split(), float).view(complex) == approx(
        np.array(row.tolist()[2:]).view(complex), rel=1e-13, abs=0)
    assert float(drag) == approx(-0.3667821351, abs=1e-9)  # by an independent quadrature
    assert float(induced) == approx(-np.arctan(4) / 4, abs=1e-6)  # the Lorentzian's closed form
    assert float(fermi_drag) == approx(-0.142627103, abs=1e-7)  # that of fermi_plasmon.nml
    assert codes.split() == list("0000000001") and message == "there is no species model 9"


def test_fortran_table(installed):
    program = installed.build_fortran(SOURCE / "tests/installed/tabulated.f90")
    drag, v_th = map(float, installed.run(program).split())
    assert drag == approx(-0.3667821351, abs=1e-6)  # the Maxwellian's, as above
    assert v_th == approx(2, abs=1e-6)


def test_fortran_forces(installed):
    rows = table(REFERENCE / "supersonic.csv")
    row = rows[(rows["x"] < 0) & (rows["y"] > 0) & np.isfinite(rows["r2_ex"])][0]
    program = installed.build_fortran(SOURCE / "tests/installed/grains.f90")
    drag, minimum, solved, tabled, rest = (
        np.array(line.split(), float)
        for line in installed.run(program, input=f"{row['x']}, 0, {row['y']}\n").splitlines())
    assert drag == approx(-0.3667821351, abs=1e-9)
    on_axis = rows[(rows["x"] < 0) & (rows["y"] == 0)]
    assert minimum[0] < 0 and minimum[1] <= min(on_axis["phi_ratio"] / -on_axis["x"])
    r2 = np.array([row["x"]**2 + row["y"]**2] * 3 + [1])
    assert solved * r2 == approx([row["r2_ex"], 0, row["r2_ey"], 2], rel=0, abs=1e-6)
    assert tabled * r2 == approx([row["r2_ex"], 0, row["r2_ey"], 0], rel=0, abs=1e-3)
    assert list(rest) == [1e-3, 8, 0]


@pytest.fixture(scope="module")
def many_grains(installed):
    """Runs that program for a separation. Returns the words of each line by its label."""
    program = installed.build_fortran(SOURCE / "tests/installed/many_grains.f90",
                                      "-fcheck=all,no-array-temps")

    def run(apart, *arguments):
        output = installed.run(program, *arguments, input="{}, {}, {}\n".format(*apart))
        return {line.split()[0]: line.split()[1:] for line in output.splitlines()}

    return run


def test_fortran_pairs_boxes_and_saved_tables(installed, many_grains):
    rows = table(REFERENCE / "supersonic.csv")
    row = rows[(rows["x"] < 0) & (rows["y"] > 0) & np.isfinite(rows["r2_ex"])][0]
    said = many_grains([row["x"], 0, row["y"]])
    made, pair, pairs, periodic = (np.array(said[label], float)
                                   for label in ("made", "pair", "pairs", "periodic"))
    assert made * (row["x"]**2 + row["y"]**2) == approx([row["r2_ex"], 0, row["r2_ey"]], abs=1e-3)
    assert list(pair[:3]) == list(made)
    assert pairs == approx(pair, rel=1e-9) and periodic == approx([*6 * pair, 2], rel=1e-9)
    assert said["note"] == ["from", "Fortran|"] and said["causes"] == ["T", "T"]
    for label, words in {"short": "fewer than were saved", "no_folder": "cannot write absent/",
                         "folder": "cannot write stage:", "absent": "cannot read absent/",
                         "foreign": "fortran_many_grains: this is not a saved table",
                         "shapes": "need the shape", "small_box": "twice the cutoff"}.items():
        assert said[label][0] == "1" and words in " ".join(said[label])
    root = installed.root
    assert (root / "again.table").read_bytes() == (root / "fortran.table").read_bytes()
    assert not list(root.glob("*.partial"))


def test_fortran_and_python_read_each_others_tables(installed, many_grains):
    from python_tools import argon, ew, supersonic
    made = argon(flow_mach=1.2).wake(speed=0, charge=-100, tolerance=1e-3).force_table(6e-4)
    made.save(installed.root / "python.table")
    apart = [-3e-4, 1e-4, 2e-4]
    said = many_grains(apart, "python.table")
    assert list(map(float, said["pair"])) == list(np.ravel(made.pair(apart, 1)))
    assert said["note"] == "saved by etawake.ForceTable|".split()
    assert (installed.root / "again.table").read_bytes() == made.to_bytes()
    said = many_grains([-3, 1, 2])
    loaded = ew.ForceTable.load(installed.root / "fortran.table")
    assert list(map(float, said["pair"])) == list(np.ravel(loaded.pair([-3, 1, 2], 1)))
    assert loaded.info.note == "from Fortran"
    assert np.array(said["solved"], float) == approx(supersonic().wake(32).field(-9, 3, 6),
                                                     abs=1e-3 / 126)  # beyond the table


def test_fortran_gradient_and_modes_of_a_screened_chain(installed):
    program = installed.build_fortran(SOURCE / "tests/installed/chain.f90")
    of_plan, of_problem, frequencies, (unit, rate, buckling) = (
        np.array(line.split(), float) for line in installed.run(program).splitlines())
    r = np.arange(1, 60)
    across, along = (1 + r) * np.exp(-r) / r**3, (2 + 2 * r + r**2) * np.exp(-r) / r**3
    assert of_plan == approx([across[0], -along[0], across[0]], abs=1e-5)
    assert of_problem == approx(2 * of_plan, abs=1e-5)
    weights = 4 * (1 - np.cos(np.pi * r))  # at the zone's edge, for a charge of 2 and a mass of 2
    softening = weights @ across
    assert frequencies**2 == approx([weights @ along, 9 - softening, 9 - softening], abs=1e-3)
    assert (unit**2, rate**2, buckling**2) == approx((2, softening - 1, softening), abs=1e-3)


def linear_growth(trap):
    """Of the energy of crystal.c's fastest wave, from differences of the solver's field."""
    from python_tools import ew
    wake = ew.Plasma(ew.Maxwellian(density=1e15, temperature_ev=0.1, mass_amu=39.948, flow_mach=2,
                                   collision_rate=2e6),
                     ew.Static(density=1e15, temperature_ev=3), units="si").wake(0, tolerance=1e-9)
    spacing, rise = 5e-4, np.sqrt(0.75)
    column, row = np.mgrid[-9:10, -9:10].reshape(2, -1)
    sites = spacing * np.c_[0 * row, column + row / 2, row * rise]
    sites = sites[sites.any(1) & (np.linalg.norm(sites, axis=1) < 6.75 * spacing)]
    steps = 1e-6 * np.array([np.eye(3), -np.eye(3)])
    ahead, behind = wake.field(*np.moveaxis(sites[:, None] + steps[:, None], -1, 0))
    springs = (behind - ahead) / 2e-6 * 3000**2 * 1.602176634e-19 / 2e-14
    waves = 2 * np.pi / spacing * np.mgrid[:1, :16, :18].reshape(3, -1).T / [1, 16, 18 * rise]
    squares = np.linalg.eigvals(np.tensordot(1 - np.exp(1j * waves @ sites.T), springs, 1)
                                + np.diag([trap**2, 0, 0]))
    return (np.sqrt(1 - 4 * squares).real - 1).max()  # with the friction of 1/s


@slow
@slow_repeat
def test_the_crystal_grows_as_its_fastest_wave_and_decays_by_friction(installed):
    program = installed.build_c(installed.find("crystal.c"), "-O2", "-Wl,--no-as-needed", "-lm")
    (installed.root / "crystal.csv").write_text(installed.run(program))
    rows = table(installed.root / "crystal.csv")

    def rate(trap, start, end):
        own = rows[(rows["trap"] == trap) & (rows["time"] > start) & (rows["time"] < end)]
        return np.polyfit(own["time"], np.log(own["vertical_ev"] + own["in_plane_ev"]), 1)[0]

    assert rate(120, 1, 5) == approx(-1, rel=0.02)
    installed.run(sys.executable, installed.find("draw_crystal.py"), "crystal.csv", "drawn.png")
    assert (installed.root / "drawn.png").read_bytes().startswith(b"\x89PNG")
    assert rate(90, 2.5, 3.5) == approx(linear_growth(90), rel=0.05)


def test_fortran_module_is_beside_the_header_and_among_the_examples(installed):
    for neighbour in "etawake.h", "wake.f90":
        assert installed.find(neighbour).with_name("etawake.f90").read_text() == MODULE


def test_fortran_module_has_each_call_of_a_problem(installed):
    names = {*re.findall(r"\b(etawake_\w+)\(", FOR_FORTRAN[FOR_FORTRAN.index("etawake_problem"):]),
             "etawake_numerics_revision"}
    source = installed.root / "names.f90"
    source.write_text("".join(f"use etawake, only: {name}\n" for name in names) + "end\n")
    assert len(names) > 25 and installed.run(installed.build_fortran(source)) == ""


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_fortran_problem(installed, level):
    output = installed.run(installed.build_fortran(
        SOURCE / "tests/installed/problem_calls.f90", level, "-fcheck=all,no-array-temps"))
    said = {line.split()[0]: " ".join(line.split()[1:]) for line in output.splitlines()}

    def numbers(label):
        return [float(word) for word in said[label].split()]

    assert (said["title"], said["output"]) == ("[ a title]", "[]")
    assert numbers("x") == [-1, 7, -2, -2]
    induced, phi, ratio, missed = numbers("solved")
    assert induced == approx(-2 * np.arctan(4) / 4, abs=2e-6)  # the Lorentzian's closed form
    assert phi == ratio and missed == 0  # a charge of 2, at a distance of 2
    assert numbers("points") == [3, 1, -2, 3] and numbers("order") == [3, 2, 1, 0]
    assert (said["plan"], said["cancelled"], said["its_length"]) == ("T", "5", "0")
    for label, words in {"short_order": "order has fewer", "short_ranges": "ranges has fewer",
                         "unknown_text": "'speeed'", "empty_list": "0 numbers", "null": "is NULL",
                         "resolve": "omega_p = -1", "no_record": "no record"}.items():
        assert said[label].startswith("1 ") and words in said[label]
    assert said["record"] == "1 T 2 out_of_range species.ions.omega_p 0 0"
    energy, whole, shorter, longer = numbers("ranges")
    assert energy == 2e4 and 0 < shorter < longer and longer == approx(whole, rel=1e-3)
    assert numbers("lines") == [output.count("\nline ")] and numbers("lines")[0] > 3
    assert said["run.units"] == "|normalized|'normalized' or 'si'||F|normalized|si"
    assert said["solver.method"].endswith("|F||romberg|classic|spectral")
    assert said["grid.x"] == "m||a number|kind 'cartesian'|T"
    assert numbers("numerics")[0] >= 3


def test_fortran_types_and_constants_are_those_of_the_header(installed):
    """Has both compilers print every constant, and each struct's size and members' offsets."""
    declarations, pairs = [], [(name, name) for name in re.findall(r"(ETAWAKE_\w+) =", FOR_FORTRAN)]
    pairs += [(name, name) for name in ("ETAWAKE_MAX_SPECIES", "ETAWAKE_MAX_ORDERED_ROWS")]
    structs = re.findall(r"struct (\w+) \{(.*?)\}", FOR_FORTRAN, re.DOTALL)
    for n, (struct, body) in enumerate(structs):
        twin = struct.replace("etawake_", "etawake_c_")  # of a type that holds Fortran's strings
        declarations.append(f"type({twin if twin in MODULE else struct}), target :: v{n}")
        pairs.append((f"sizeof({struct})", f"c_sizeof(v{n})"))
        if "size_t size;" in body:
            pairs.append((f"sizeof({struct})", f"v{n}%size"))
        address = "transfer(c_loc({}), 0_c_size_t)".format
        pairs += [(f"offsetof({struct}, {member})",
                   address(f"v{n}%{member}") + " - " + address(f"v{n}"))
                  for member in re.findall(r"(\w+)(?:\[\d+\]|\)\(.*\))?;", body)]
    in_c, in_fortran = installed.root / "layout.c", installed.root / "layout.f90"
    in_c.write_text("\n".join([
        "#include <etawake.h>", "#include <stdio.h>", "int main(void) {",
        *(f'printf("{c} %d\\n", (int){c});' for c, _ in pairs), "}\n"]))
    in_fortran.write_text("\n".join([
        "use etawake", "implicit none", *declarations,
        *(f"print '(a, i0)', '{c} ', &\n{fortran}" for c, fortran in pairs), "end\n"]))
    assert len(declarations) >= 5 and len(pairs) > 60
    assert (installed.run(installed.build_fortran(in_fortran))
            == installed.run(installed.build_c(in_c)))


@pytest.fixture(scope="module")
def threads(installed):
    return installed.build_c(SOURCE / "tests/installed/threads.c", "-pthread")


@pytest.mark.parametrize("method, grid", [("romberg", "planned"), ("spectral", "planned"),
                                          ("spectral", "unplanned")])
def test_callers_threads_get_the_same_bits(installed, threads, method, grid):
    *verdict, first = installed.run(threads, method, grid).split()
    assert verdict == [method, "4", "4"]
    [expected] = [row for row in table(REFERENCE / "subsonic.csv") if row.tolist()[:2] == (-30, 0)]
    assert float(first) == approx(expected["phi_ratio"], abs=1e-6)


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_header_serves_cplusplus(installed, compiler):
    source = installed.root / "version.cpp"
    source.write_text("#include <etawake.h>\n#include <etawake.h>\n#include <cstdio>\n"
                      "int main() { return std::puts(etawake_version()) < 0; }\n")
    flags = installed.run(need("pkg-config"), "--cflags", "etawake").split()
    installed.run(need(compiler), "-std=c++11", "-Wpedantic", *STRICT, *flags, "-c", source,
                  "-Wno-c99-extensions")  # eta's argument is C's complex type
    program = installed.build("version", *CC, "version.o")
    assert installed.run(program) == installed.run("pkg-config", "--modversion", "etawake")


def test_new_functions_and_solvers_cannot_forget_the_floating_point_settings():
    calls = (SOURCE / "tests/unit/test_float_state.c").read_text()
    assert FUNCTIONS - set(re.findall(r"\b(etawake_\w+)\(", calls)) == set()
    assert [path.name for path in (SOURCE / "src/lib").rglob("*.[ch]")
            if re.search("omp parallel|pthread_create", path.read_text())] == ["team.c"]


def test_exports_are_the_functions_of_the_header(installed, library):
    exported = installed.run("nm", "--dynamic", "--defined-only", library).split()[2::3]
    assert set(exported) == FUNCTIONS


def test_library_neither_prints_nor_exits_nor_needs_hdf5(installed, library):
    imported = set(re.findall(r" U (\w+)", installed.run("nm", "--dynamic", library)))
    assert "free" in imported
    assert not [name for name in imported if re.fullmatch(
        r"_*(exit|abort|assert_fail|v?f?printf(_chk)?|f?puts|perror|stdout|stderr|H5.*)", name)]


@pytest.mark.parametrize("commit, count", [("a0339cf", 3), ("32442b0", 5)])
def test_a_program_of_an_earlier_release_runs(installed, commit, count):
    rows = table(REFERENCE / "supersonic.csv")
    row = rows[(rows["x"] < 0) & (rows["y"] > 0) & np.isfinite(rows["r2_ex"])][0]
    source = SOURCE / "tests/installed/earlier.c"
    [old_size, *old], [new_size, *new] = (
        installed.run(installed.build_c(source, *flags), row["x"], row["y"]).split()
        for flags in (["-I", source.with_name(f"header_{commit}")], []))
    assert int(old_size) < int(new_size)  # so the old header was used
    assert old == new[:count]
    assert float(old[0]) == approx(row["phi_ratio"], rel=0, abs=1e-8)
    assert float(old[1]) * (row["x"]**2 + row["y"]**2) == approx(row["r2_ex"], rel=0, abs=2e-8)


def test_soname_is_that_of_the_first_release(installed, library):
    """Programs record this name, so a change would stop every one of them."""
    assert re.search(r"SONAME +libetawake\.so\.0\n", installed.run("objdump", "-p", library))
    assert re.fullmatch(r"libetawake\.so\.0\.\d+\.\d+", library.resolve().name)


@pytest.mark.parametrize("folder, pattern", [
    (INPUTS, "*"), (SOURCE / "docs", "*.*"), (SOURCE / "docs/examples", "*"),
    (SOURCE / "docs/pictures", "*"), (SOURCE / "src/python/etawake/plot", "*.py")],
    ids=["decks", "docs", "examples", "pictures", "plotting"])
def test_nothing_is_left_out(installed, folder, pattern):
    present = {path.name for path in (installed.root / "stage").rglob("*")}
    assert {path.name for path in folder.glob(pattern)} - present <= {"local.mk"}

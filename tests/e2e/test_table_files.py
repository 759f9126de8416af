"""The forms of a species' table file, and the errors that a bad one draws."""

import math

import h5py
import numpy as np
import pytest

from deck_tools import check_fixture, errors, settings  # noqa: F401
from table_tools import SPEEDS, csv, in_si, listed, maxwellian, normalized

ROWS = maxwellian()
PLAIN = csv("v,f", ROWS)
ENERGIES = [(v * v, math.exp(-v * v / 2)) for v in SPEEDS]  # at 2 eV
COUNTS = [(energy, math.sqrt(energy) * f) for energy, f in ENERGIES]
PLANE = [(x / 2, y / 2, math.exp(-(x * x + y * y) / 8)) for x in range(-12, 13) for y in range(13)]
RULE = "-" * 60 + "\n"


def solver_run(number, rows=ENERGIES):
    """As BOLSIG+ saves one, with more lines of text than a point file may have."""
    return (f"R{number}\n{RULE}Electric field / N (Td)     10.0000\n{RULE}"
            f"Mean energy (eV)    3.000\nMobility *N (1/m/V/s)   0.1100E+25\n{RULE}"
            "Rate coefficients (m3/s)\n"
            + "".join(f"C{n}    Ar    Excitation    11.50 eV     0.1E-17\n" for n in range(120))
            + RULE + csv("Energy (eV) EEDF (eV-3/2) Anisotropy",
                         [(*row, 0.01) for row in rows], "   ")
            + RULE + " \n")


@pytest.fixture(name="read")
def read_fixture(etawake, tmp_path):
    """Runs a deck on a table. Returns the columns in its result, and its messages."""

    def run(table, deck=normalized()):
        (tmp_path / "f.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        (tmp_path / "deck.nml").write_text(deck)
        said = etawake("run", "deck.nml", "--force", "-q").stderr
        with h5py.File(tmp_path / "deck.h5") as file:
            group = file["tables/1"]
            return {name: list(group[name]) for name in group if name != "fit"}, said

    return run


@pytest.fixture(name="refusal")
def refusal_fixture(check, tmp_path):
    """The one error that a table draws."""

    def run(table, deck=normalized()):
        (tmp_path / "f.csv").write_text(table, encoding="utf-8")
        (error,) = errors(check(deck, status=2))
        return error

    return run


def columns(names, rows):
    return dict(zip(names.split(), map(list, zip(*rows))))


FORMS = {
    "blanks": csv("v f", ROWS, "  "),
    "numpy": csv("# speed f(v)", ROWS, " "),
    "comments": "# f in any units, v in v_th\n# columns: v f\n# f in counts, v in v_th\n"
                + csv("", ROWS, "\t") + "! the end\n",
    "decimal commas": csv("v;f", ROWS, ";").replace(".", ","),
    "title and quotes": "Run 7, at 12 Pa\n\n" + csv('"V","F"', ROWS) + ",\n",
    "other columns": csv("id,f_err,f,note,v", [(n, 0.1, f, "a b", v)
                                               for n, (v, f) in enumerate(ROWS)]),
    "labels from R": csv('"v","f"', [(f'"{n}"', *row) for n, row in enumerate(ROWS, 1)]),
    "utf-16": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "rule": PLAIN.replace("\n", "\n-----\n", 1),
    "another unit": csv("v/v_th,f [a.u.]", ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_numbers(read, form):
    assert read(FORMS[form]) == (columns("v f", ROWS), "")


def test_two_axes_are_found_by_their_names(read):
    table = csv("f v_perp vpar", [row[::-1] for row in PLANE], " ")
    assert read(table)[0] == columns("v_x v_perp f", PLANE)


@pytest.mark.parametrize("header, size", [
    ("v,f", 1), ("v (km/s),f (s^3/m^6)", 1e3), ("v [cm s^-1],f", 1e-2), ("v_km_s,f", 1e3),
    ("v in mm/µs,f", 1e3), ("v,f\nkm/s,a.u.", 1e3)])
def test_speeds_are_converted(read, header, size):
    found, said = read(csv(header, maxwellian(6e5 / size)), in_si())
    assert np.allclose(found["v"], 6e5 * np.array(SPEEDS), rtol=1e-14, atol=0)
    assert "f.csv" not in said


@pytest.mark.parametrize("header, size, value", [
    ("E,EEPF", 1, "f"), ("E (keV),EEDF (eV^{-1.5})", 1e3, "f"),
    ("energy/J,EEDF [m⁻³ eV^-(3/2)]", 1 / 1.602176634e-19, "f"),
    ("E [meV],EEDF (1/eV)", 1e-3, "dn"),
    ("Electron energy (eV),f (eV⁻¹)", 1, "dn"), ("E,dN/dE", 1, "dn"), ("E,EEDF\neV,eV-1", 1, "dn")])
def test_the_unit_tells_what_an_energy_distribution_holds(read, header, size, value):
    rows = ENERGIES if value == "f" else COUNTS
    found, _ = read(csv(header, [(energy / size, f) for energy, f in rows]), in_si())
    assert found[value] == [f for _, f in rows]
    assert np.allclose(found["energy"], [energy for energy, _ in rows], rtol=1e-14, atol=0)


def test_a_boltzmann_solvers_output_is_read_unedited(read, tmp_path):
    sections = csv("C1 Ar Elastic\nEnergy (eV) Cross section (m2)", [(0, 7e-20), (1, 2e-20)], " ")
    tail = [(37.0, "0.1234-101"), (38.0, "1e-320")]
    found, said = read(" BOLSIG+\n" + sections + RULE + solver_run(1, ENERGIES + tail) + "Done\n",
                       in_si())
    assert found == columns("energy f", ENERGIES + [(37, 0.1234e-101), (38, 0)])
    assert "f.csv" not in said
    with h5py.File(tmp_path / "deck.h5") as file:
        assert file["tables/1"].attrs["fit_temperature_ev"] == pytest.approx(2, rel=1e-3)


def test_a_second_run_is_refused_at_its_header(refusal):
    text = solver_run(1) + solver_run(2)
    first, second = (n for n, line in enumerate(text.split("\n"), 1) if "EEDF" in line)
    assert refusal(text, in_si()).startswith(
        f"f.csv:{second}:1: error: a second table starts here, after that of line {first}; save")


def test_a_unit_that_is_not_used_draws_a_warning_which_the_result_keeps(read, tmp_path):
    found, said = read(csv("v (km/s),f", ROWS))
    assert found["v"] == SPEEDS and "f.csv:1:1: warning:" in said and "are normalized" in said
    with h5py.File(tmp_path / "deck.h5") as file:
        assert [file["warnings/1"].attrs[name] for name in ("kind", "key")] == [
            "table_file", "species.1.file"]
    _, said = read(csv("# speeds in cm/s\nv,f", maxwellian(6e5)), in_si())
    assert "mentions cm/s, but v is taken in m/s" in said


def with_line(number, text):
    lines = PLAIN.split("\n")
    return "\n".join(lines[:number - 1] + [text] + lines[number:])


REFUSALS = [
    (PLAIN.partition("\n")[2], "1:1", "above it, put 'v, f', 'energy, f', 'v_x, f' or 'v_x, v_p"),
    (csv("# a note", PLANE), "2:1", "no header says what the columns"),
    (csv("E,EEDF", ROWS), "1:1", "write 'f' or 'EEDF (eV-3/2)' if"),
    (csv("v,counts", ROWS), "1:1", "names no values"),
    (csv("velocity,f", ROWS), "1:1", "names no speed or energy"),
    (csv("v,dN/dE", ROWS), "1:1", "per unit of energy, but the table's coordinate is v"),
    (csv("vx,vy,f", PLANE), "1:1", "'vx' and 'vy' do not go together"),
    (csv("E,v,f", PLANE), "1:1", "'E' and 'v' do not go together"),
    (csv("v,f,f", PLANE), "1:1", "has 2 columns like 'f'"),
    (csv("# v f", PLANE, " "), "1:1", "does not match the 3 columns"),
    (csv("v (mph),f", ROWS), "1:1", "the unit mph, which cannot be converted"),
    (csv("v (eV),f", ROWS), "1:1", "the unit eV, which cannot be converted"),
    (csv("v (m/s),f\nkm/s,-", ROWS), "2:1", "but the header gives it in m/s"),
    (csv("vx (km/s),vperp,f", PLANE), "1:1", "a unit for only one of v_x and v_perp"),
    ("v,f\n", "1:1", "no rows below the header"),
    (with_line(2, "-,1"), "2:1", "v = - is not a number"),
    (with_line(2, "0,n/a"), "2:3", "f = n/a is not a number"),
    (with_line(6, "0.5,NaN"), "6:5", "f = NaN is not finite"),
    (with_line(6, "0.5"), "6:4", "has no f"),
    (with_line(6, "0,5,0,8"), "6:1", "decimal commas need semicolons"),
    (with_line(6, "\nsecond part"), "7:1", "more rows follow from line 8"),
    (csv("vx,vperp,f", [*PLANE, (1, "x", 1)]), f"{len(PLANE) + 2}:3", "v_perp = x is not"),
]


@pytest.mark.parametrize("table, place, cause", REFUSALS, ids=[row[2] for row in REFUSALS])
def test_a_bad_form_is_refused_at_its_place(refusal, table, place, cause):
    error = refusal(table, in_si())
    assert error.startswith(f"f.csv:{place}: error: ") and cause in error


@pytest.mark.parametrize("table, line", [
    (with_line(6, "0.5,-0.9"), 6), (PLAIN + "0.5,0.88\n", len(ROWS) + 2)],
    ids=["negative", "repeated"])
def test_the_librarys_errors_name_the_files_line(refusal, table, line):
    assert refusal(table).startswith(f"f.csv:{line}:")


def test_a_single_row_is_refused_in_its_file(refusal):
    assert refusal("v,f\n0,1\n").startswith("f.csv:")


def test_reading_stops_at_the_limit(refusal):
    error = refusal("v_x,v_perp,f\n" + "1,1,1\n" * 262145 + "never read\n")
    assert error.startswith("f.csv:262146:1: error: this row is over the limit of 262144")


def test_a_file_does_not_go_with_listed_columns(refusal, check):
    error = refusal(PLAIN, normalized("file = 'f.csv',\n" + listed("v f", ROWS)))
    assert error.startswith("deck.nml:3:1:") and "file (line 2, column 54) gives the whole" in error
    deck = normalized(listed("energy dn", COUNTS))
    assert "dn =" not in check(deck, "--set", "species.hot.file=f.csv").stdout


def test_a_path_starts_from_the_deck_or_from_the_command(etawake, tmp_path):
    (tmp_path / "far").mkdir()
    (tmp_path / "far/deck.nml").write_text(normalized())
    (tmp_path / "f.csv").write_text(PLAIN)
    (error,) = errors(etawake("check", "--quick", "far/deck.nml", status=2))
    assert "cannot open the table file 'far/f.csv'" in error and "the deck's folder" in error
    shown = etawake("check", "--quick", "far/deck.nml", "--set", "species.1.file=f.csv").stdout
    assert f"  file = '{(tmp_path / 'f.csv').resolve()}'\n" in shown
    assert "  f = " not in settings(shown) and "effect of the fit" in shown


def test_another_models_file_is_not_opened(check):
    (error,) = errors(check(normalized("v_th = 1, file = 'absent.csv'").replace(
        "'table'", "'maxwellian'"), status=2))
    assert "file" in error and "cannot open" not in error

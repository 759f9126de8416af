"""The figure of a table against its fit."""

import numpy as np
import pytest
from figure_tools import solved_fixture  # noqa: F401
from figure_tools import legend, notes
from matplotlib.figure import Figure
from matplotlib.image import imread
from pytest import approx
from python_tools import ew, supersonic

V_X, V_PERP = np.linspace(-7, 7, 57), np.linspace(0, 7, 29)
BELL = np.exp(-V_X**2 / 2)


def along_x(name="ions"):
    """Its rows fall, and its peak is 5."""
    return ew.Tabulated(name=name, v_x=V_X[::-1], f=5 * BELL, v_th_perp=1, omega_p=1)


def two_axes():
    return ew.Tabulated(v_x=V_X, v_perp=V_PERP, f=np.outer(BELL, np.exp(-V_PERP**2 / 2)), omega_p=1)


def drawn(result, count, **options):
    every = list(Figure((6, 3 * count), 40).subplots(count, squeeze=False).flat)
    ew.plot(result, every, distribution=True, **options)
    return every


def test_one_axis_has_the_table_the_fit_and_the_residual():
    main, below = drawn(along_x(), 2)
    table, fit = (line.get_ydata() for line in main.lines)
    assert np.array_equal(main.lines[0].get_xdata(), V_X) and table == approx(BELL, rel=1e-12)
    assert fit == approx(along_x().fit.values[::-1] / 5, rel=1e-12)
    assert main.get_yscale() == "log" and main.get_ylim()[0] <= 1e-6
    power = int(below.get_ylabel().split("{")[1].split("}")[0])
    assert below.lines[-1].get_ydata() * 10.0**power == approx(table - fit, rel=1e-9, abs=0)
    assert legend(below) == ["table", "fit"] and "rms residual of ions" in notes(main)


def test_one_axes_takes_the_residual_too_and_the_window_applies():
    [axes] = drawn(along_x(), 1, x_min=-2, x_max=3, linear=True, font_size=7)
    assert legend(axes) == ["table", "fit", "|table − fit|"]
    assert (axes.get_xlim(), axes.get_yscale()) == ((-2, 3), "linear")
    assert axes.xaxis.label.get_fontsize() == 7


def test_the_fits_contours_of_a_maxwellian_are_circles_at_whole_decades():
    main, below = drawn(two_axes(), 2)
    paths = [path.vertices for each in main.collections if not len(each.get_facecolor())
             for path in each.get_paths()]
    decades = [(path**2).sum(axis=1) / 2 / np.log(10) for path in paths[-3:-1]]
    assert len(decades) == 2
    for own in decades:
        assert own == approx(round(own[0]), abs=0.05)
    assert below.collections[0].get_array().size == V_X.size * V_PERP.size


def test_each_table_of_a_plasma_a_wake_or_a_solution_is_drawn():
    plasma = ew.Plasma(along_x("a $ b"), ew.Static(k_debye=1), two_axes())
    wake = plasma.wake(2)
    for owner in plasma, wake, wake.solve(-1, 1):
        assert [axes.get_title() for axes in drawn(owner, 2)] == [r"a \$ b", "species 3"]
    with pytest.raises(ew.InputError, match="2 tables, so ax must be 2 axes, or 4"):
        drawn(plasma, 3)


def test_energies_in_si_are_in_electronvolts_and_warnings_are_noted():
    energy = np.linspace(0, 5, 41)
    electrons = ew.Tabulated(energy=energy, dn=np.sqrt(energy) * np.exp(-energy / 2), density=1e16,
                             mass_amu=5.4858e-4)
    with pytest.warns(ew.EtawakeWarning):
        [axes] = drawn(electrons, 1)
    assert axes.get_xlabel() == "energy  (eV)" and "cut table" in notes(axes)


def test_the_command_draws_a_result_at_its_width(etawake, tmp_path):
    deck = ew.example_decks()["exchange_argon"]
    assert not etawake("run", deck, "--quiet").stderr
    assert not etawake("plot", "exchange_argon.h5", "--distribution", "--width", "3.4", "--dpi",
                       "100").stderr
    picture = imread(tmp_path / "exchange_argon.png")
    assert picture.shape[1] == 340 and (picture[:, [0, -1]] == 1).all()
    ew.plot(tmp_path / "exchange_argon.h5", distribution=True, output=tmp_path / "ions.svg")
    assert "tail: argon</text>" in (tmp_path / "ions.svg").read_text()


def test_results_that_differ_in_their_tables_are_named_by_their_files(etawake, tmp_path):
    for name, temperature in ("cool", 0.8), ("warm", 1):
        f = ", ".join(map(str, np.exp(-V_PERP**2 / 2 / temperature)))
        (tmp_path / f"{name}.nml").write_text(
            "&particle speed = 2 / &grid x = -2, -1, y = 0 /\n&species model = 'table', "
            f"omega_p = 1, v = {', '.join(map(str, V_PERP))}, f = {f} /\n")
        etawake("run", f"{name}.nml")
    axes = ew.plot([tmp_path / "cool.h5", tmp_path / "warm.h5"], Figure(dpi=40).add_subplot())
    assert [label.split(",")[0] for label in legend(axes)] == ["cool.h5", "warm.h5"]


def test_what_has_no_table_is_refused(etawake, solved):
    assert "wake.h5 has no tabulated species" in etawake(
        "plot", solved("wake"), "--distribution", status=2).stderr
    with pytest.raises(ew.InputError, match="one of its cases, such as .*machs.case-0000.h5"):
        drawn(solved("machs"), 1)
    with pytest.raises(ew.InputError, match="this Plasma has no tabulated species"):
        drawn(supersonic(), 1)
    with pytest.raises(TypeError, match="not this Static"):
        drawn(ew.Static(k_debye=1), 1)
    with pytest.raises(TypeError, match="give distribution=True"):
        ew.plot(along_x())


@pytest.mark.parametrize("options, words", [
    ({"field": "phi"}, "--field has no meaning"), ({"cut": "y=0"}, "--cut has no meaning"),
    ({"y_max": 2}, "two axes"), ({"x_min": 7}, "too few of the table's rows")])
def test_options_that_do_not_apply_are_refused(options, words):
    with pytest.raises(ew.InputError, match=words):
        drawn(along_x(), 1, **options)

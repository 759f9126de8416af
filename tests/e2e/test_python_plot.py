"""etawake.plot, as a function."""

import dataclasses
import pickle

import matplotlib
import numpy as np
import pytest
from figure_tools import few_bands_fixture, solved_fixture  # noqa: F401
from figure_tools import DECKS, cases_of, colours_at, legend, notes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from python_tools import argon, ew, run_python, supersonic


def new_axes():
    return Figure(dpi=50).add_subplot()


def test_it_draws_into_the_callers_axes_and_changes_nothing_else(solved):
    figure = Figure((8, 3), 50)
    left, right = figure.subplots(1, 2)
    right.set_title("mine")
    before, place = dict(dict.items(matplotlib.rcParams)), left.get_position().bounds
    assert ew.plot(solved("wake"), right, field="phi", x_min=-40, font_size=7) is right
    assert dict(dict.items(matplotlib.rcParams)) == before
    assert figure.axes == [left, right] and left.get_position().bounds == place
    assert right.get_xlim() == (-40, 20) and right.get_title() == "mine"
    assert tuple(figure.get_size_inches()) == (8, 3) and right.xaxis.label.get_fontsize() == 7
    assert right.get_tightbbox(FigureCanvasAgg(figure).get_renderer()).x1 < 400


def test_panels_take_a_list_of_axes(solved):
    table, every = solved("machs"), Figure(dpi=50).subplots(1, 3)
    assert ew.plot(cases_of(table), every, panels=True) == list(every)
    assert all(axes.collections for axes in every)
    with pytest.raises(ew.InputError, match="list of 2 axes.*field="):
        ew.plot(table, new_axes())
    assert len(ew.plot(table, new_axes(), field="first_minimum_x").lines[0].get_xdata()) == 3


def test_a_decks_solution_is_drawn_as_its_file_is(solved, tmp_path):
    solution = pickle.loads(pickle.dumps(ew.parse_deck(DECKS["wake"]).solve()))
    assert list(vars(solution)) == [field.name for field in dataclasses.fields(solution)]
    x, y = np.meshgrid(np.linspace(-59, 19, 30), np.linspace(-19, 19, 30))
    ours, theirs = (colours_at(ew.plot(each, new_axes(), field="phi"),
                               np.column_stack((x.ravel(), y.ravel())))
                    for each in (solution, solved("wake")))
    assert np.array_equal(ours, theirs) and np.ptp(ours[:, 0] - ours[:, 2]) > 150
    assert "is 0" in notes(ew.plot(solution, new_axes(), minus=tmp_path / "wake.h5"))


def test_a_wakes_solution_keeps_its_coordinates():
    wake, x, y = supersonic().wake(mach=2), np.linspace(-40, -4, 10), np.linspace(0, 8, 9)
    line = wake.phi_ratio(x, 3)
    for places in [(x, y[:, None]), np.meshgrid(x, y, indexing="ij"), (x, 3),
                   (x[:, None, None], y[:, None], np.array([5.0, 0]))]:
        axes = ew.plot(wake.solve(*places), new_axes(), cut="y=3")
        np.testing.assert_allclose(axes.lines[0].get_data(), (x, line), atol=1e-9)
    solution, expected = wake.solve(x, x / 2), np.column_stack((x, x / 2))
    x *= 2
    axes = ew.plot(solution, new_axes())
    assert np.array_equal(axes.collections[0].get_offsets(), expected)
    assert legend(axes) == ["Mach cone, 30.0°"]


def test_a_solution_keeps_its_doubts_and_its_kind_of_plasma():
    x, y = np.linspace(-9, 2, 9), np.linspace(0, 4, 9)[:, None]
    with pytest.warns(ew.EtawakeWarning, match="linear response"):
        grain = argon().wake(mach=1.2, charge=-3e4)
    axes = ew.plot(grain.solve(1e-4 * x, 1e-4 * y), new_axes(), field="phi")
    assert "doubtful" in notes(axes) and "first peak. See" in notes(axes) and axes.patches
    assert axes.child_axes[0].get_ylabel().endswith("(V)")
    custom = ew.Plasma(ew.Custom(lambda u, speed: -1 / (u * speed + 1j)**2))
    magnetised = ew.Plasma(ew.Maxwellian(omega_p=1, v_th=1, omega_c=2))
    for plasma in custom, magnetised:
        solution = plasma.wake(speed=4, tolerance=1e-2).solve(x[:3], y[:3])
        axes = ew.plot(pickle.loads(pickle.dumps(solution)), new_axes(), field="phi")
        assert axes.get_ylim() == (-1, 1) and not legend(axes)  # neither has a cone


def test_mistakes(solved):
    path = solved("wake")
    for arguments, options, error, words in [
            ([path], {"xmin": 1}, TypeError, "nearest is 'x_min'"),
            ([np.ones((3, 3))], {}, TypeError, "not this ndarray"),
            ([path, Figure()], {}, TypeError, "not Figure"),
            (["absent.h5"], {}, ew.InputError, "cannot read absent.h5"),
            ([path, new_axes()], {"width": 3}, ew.InputError, "figure of your own")]:
        with pytest.raises(error, match=words):
            ew.plot(*arguments, **options)


def test_it_is_still_a_package_and_needs_matplotlib_only_to_draw(solved, tmp_path):
    solved("wake")
    done = run_python("""if True:
        import sys
        sys.modules["matplotlib"] = None
        from etawake import *
        try:
            plot("wake.h5")
        except ImportError as error:
            print("pip install matplotlib" in str(error))
        del sys.modules["matplotlib"]
        import etawake.plot.figures, matplotlib.pyplot as plt
        before = dict(plt.rcParams)
        axes = etawake.plot("wake.h5", cut="y=0")
        print(plt.gcf() is axes.figure, plt.get_backend(), dict(plt.rcParams) == before)
        """, cwd=tmp_path, env={"MPLBACKEND": "svg"})
    assert done.stdout == "True\nTrue svg True\n"

"""A figure with fewer pixels than its result has points must not invent broad stripes."""

import numpy as np
import pytest
from figure_tools import few_bands_fixture, solved_fixture  # noqa: F401
from figure_tools import amend, colours_at, legend, made_up, notes
from test_plot import draw

from etawake.plot import result

TOO_FINE = "stripes too fine to draw"
LINE = np.linspace(0, 1, 200)


def redness(axes, x, y):
    red, _, blue = colours_at(axes, np.column_stack(np.broadcast_arrays(x, y))).T
    return red - blue


def waves(place, period):
    return np.cos(2 * np.pi * place / period)


@pytest.fixture(name="wake")
def wake_fixture(solved):
    return amend(solved("wake"), {"mach": 0.5})  # no cone


@pytest.mark.parametrize("along, offset", [("x", 0), ("y", 0), ("x", 1.2)],
                         ids=["x", "y", "of one sign"])
def test_fine_stripes_are_marked_and_broad_ones_drawn(wake, monkeypatch, along, offset):
    """Every 10th point, which is what one for each pixel would be, is on a crest."""
    monkeypatch.setattr(result, "BLOCK", 700)
    long, short = np.arange(1.0, 3301), np.linspace(1, 3300, 9)
    line = offset + np.where(long < 1650, waves(long, 10), waves(long, 300))
    shuffled = np.random.default_rng(1).permutation(long.size) if offset else slice(None)
    values, axes = np.tile(line[shuffled], (9, 1)), {"x": long[shuffled], "y": short}
    if along == "y":
        values, axes = values.T, {"x": short, "y": long}
    axes = draw(made_up(amend(wake, {"symmetry": "none"}), "cartesian", values, **axes))
    assert TOO_FINE in legend(axes) and "narrow the window" in notes(axes)

    def along_it(places):
        return redness(axes, *(places, 1500)[::1 if along == "x" else -1])

    assert not along_it(100 + 1400 * LINE).any()
    shades = along_it(np.arange(1950, 3200, 150))  # troughs and crests in turn
    assert np.all(shades[1::2] > 30) and (offset or np.all(shades[::2] < -30))


def test_a_narrower_window_shows_the_stripes(wake):
    x = np.arange(-20000.0, 1, 4)
    made_up(wake, "cartesian", np.tile(waves(x, 40), (9, 1)), x=x, y=np.linspace(0, 200, 9))
    for dpi in 72, 200:
        assert legend(draw(wake, dpi=dpi)) == [TOO_FINE]
    axes = draw(wake, x_max=-19000)
    shades = redness(axes, np.arange(-19960, -19020, 20), 50)
    assert not legend(axes) and np.all(shades[::2] > 30) and np.all(shades[1::2] < -30)


def test_contours_do_not_grey_out_stripes_that_can_be_drawn(wake):
    x = np.arange(-20000.0, 1, 4)
    made_up(wake, "cartesian", np.tile(waves(x, 160), (9, 1)), x=x, y=np.linspace(0, 200, 9))
    axes = draw(wake, dpi=120)  # a period is about 5 pixels
    shades = redness(axes, -19000 + 18000 * np.linspace(0, 1, 2000), 50)
    assert not legend(axes) and min(np.mean(shades > 30), np.mean(shades < -30)) > 0.4


def test_stripes_that_close_in_on_a_polar_grid(wake):
    r, psi = np.linspace(0, 100, 41), np.linspace(0, 180, 721)
    axes = draw(made_up(wake, "polar", np.tile(waves(psi, 6), (41, 1)).T, r=r, psi=psi))
    angles = np.radians(np.arange(30, 150, 3))
    far, near = (redness(axes, radius * np.cos(angles), -radius * np.sin(angles))
                 for radius in (90, 15))  # where a period is about 10 pixels, and 2
    assert np.all(far[::2] > 30) and np.all(far[1::2] < -30) and not near.any()
    r = np.arange(3301.0)
    axes = draw(made_up(wake, "polar", np.tile(waves(r, 10), (13, 1)), r=r, psi=psi[::60]))
    assert TOO_FINE in legend(axes) and not redness(axes, -300 - 2500 * LINE, -200).any()


def test_what_is_sharp_or_faint_is_not_taken_for_stripes(wake):
    x, y = np.arange(-3000.0, 0), np.arange(400.0)
    front = np.sign(y[:, None] + x / 10)  # at a shallow angle
    front[:, 1507] = 3  # a line that is a tenth of a pixel wide
    axes = draw(made_up(wake, "cartesian", front + 1e-4 * waves(x, 5), x=x, y=y))
    assert not legend(axes) and redness(axes, np.arange(-1510, -1475), -50).max() > 30


def test_a_long_cut_keeps_its_crests_and_troughs(wake, monkeypatch):
    monkeypatch.setattr(result, "BLOCK", 70_001)
    x = np.arange(200_000.0)
    values = waves(x, 4) * (1 + x / x.size)
    values[123_457] = np.nan
    place, drawn = draw(made_up(wake, "cartesian", values[None], x=x, y=[0.0])).lines[0].get_data()
    assert len(place) < x.size / 4 and np.array_equal(drawn, values[place.astype(int)], True)
    assert 123_457 in place
    for start in range(0, x.size, 400):
        inside = drawn[(start <= place) & (place < start + 400)] / (1 + start / x.size)
        assert (np.nanmin(inside), np.nanmax(inside)) == pytest.approx((-1, 1), abs=0.003)


def test_a_long_list_is_sampled_without_a_pattern(wake):
    x, y = (each.ravel() for each in np.meshgrid(np.arange(400.0), np.arange(500.0)))
    made_up(wake, "points", waves(x, 2), x=x, y=y)
    axes = draw(wake)
    values = axes.collections[0].get_array()
    assert abs(np.mean(values > 0) - 0.5) < 0.01 and "One point in 2," in notes(axes)
    assert abs(np.corrcoef(np.arange(values.size), axes.collections[0].get_offsets()[:, 1])[0, 1]
               ) < 0.02  # so no row is always drawn over its neighbour
    assert len(draw(wake, x_max=9.5).collections[0].get_array()) == 10 * 500

"""Figures for print: sizes, fonts, colours, contours, titles and formats."""

import base64
import io
import itertools
import re
import xml.etree.ElementTree as ElementTree

import h5py
import matplotlib
import numpy as np
import pytest
from figure_tools import few_bands_fixture, solved_fixture  # noqa: F401
from figure_tools import amend, cases_of, colours_at, made_up, notes, without_results
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.legend import Legend
from matplotlib.text import Text
from PIL import Image
from test_plot import draw

import etawake
from etawake.plot.command import run

LONG = "A title that is a good deal longer than one column of a journal has room for"


def burden(path):
    """Gives a result all that adds to its legend and its notes."""
    amend(path, {"title": LONG, "nonlinear_radius": 1e-4, "first_peak_over_flow_energy": 0.2,
                 "charge_factor": -1.0})
    with h5py.File(path, "r+") as file:
        file["status"][1, 2] = file["accuracy"].attrs["missed_points"] = 1
        file.create_group("warnings/1").attrs.update(kind="coarse_grid", key="grid.nx", text="Mind")
    return path


def ramp(path):
    """x / 10, on a grid."""
    x = np.linspace(-10, 10, 11)
    return made_up(amend(path, {"mach": 0.5}), "cartesian", np.tile(x / 10, (9, 1)), x=x,
                   y=np.linspace(0, 5, 9))


def drawn_texts(figure, monkeypatch):
    boxes, plain = [], Text.draw

    def record(text, renderer):
        plain(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes.append((text.get_text(), text.get_window_extent(renderer)))

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", record)
        FigureCanvasAgg(figure).draw()
    return boxes


def figure_of_kind(kind, solved):
    if kind in ("map", "polar", "cuts"):
        path = burden(solved("wake"))
        if kind == "polar":
            made_up(path, "polar", np.ones((9, 9)), r=np.arange(9e4, step=1e4),
                    psi=np.linspace(90, 180, 9))
        return path, {"cuts": ["y=0", "y=4", "y=8"]} if kind == "cuts" else {}
    if kind in ("overlay", "panels", "difference"):
        cases = [burden(path) for path in cases_of(solved("machs"))]
        return ((cases[0], {"minus": cases[1]}) if kind == "difference"
                else (cases + cases[:1], {"panels": kind == "panels"}))
    table = amend(solved("scan"), {"title": LONG, "sweep_also": "species.electrons.k_debye"})
    without_results(table, 2, [34, 35])
    without_results(table, 1, [5])
    return table, {"curves": kind == "curves"}


@pytest.mark.parametrize("kind", ["map", "polar", "cuts", "overlay", "panels", "difference",
                                  "curves", "contour map"])
def test_all_fits_in_one_column(solved, monkeypatch, kind):
    paths, view = figure_of_kind(kind, solved)
    figure = draw(paths, width=3.4, dpi=100, **view).figure
    texts = drawn_texts(figure, monkeypatch)
    width, height = figure.bbox.size
    assert width == pytest.approx(340) and len(texts) > 10
    for words, box in texts + [("legend", each.get_window_extent())
                               for each in figure.findobj(Legend)]:
        assert 0 <= box.x0 and box.x1 <= width and 0 <= box.y0 and box.y1 <= height, words
    for (one, box), (other, its) in itertools.combinations(texts, 2):
        assert not box.padded(-0.5).overlaps(its.padded(-0.5)), (one, other)
    assert np.ptp([axes.bbox.intervalx for axes in figure.axes]) > 0.4 * width


@pytest.mark.filterwarnings("ignore::etawake.errors.EtawakeWarning")
def test_every_format_has_the_width_that_was_asked_for(solved, tmp_path, caplog):
    path = burden(solved("wake"))
    with matplotlib.rc_context({"savefig.bbox": "tight", "savefig.dpi": 20}):
        for name, options in [("a.png", {"width": 2.3, "dpi": 100}), ("a.pdf", {}), ("a.svg", {}),
                              ("a.eps", {}), ("b.eps", {"cut": "y=0", "width": 6})]:
            etawake.plot(path, output=tmp_path / name, **{"width": 3.4, "dpi": 72, **options})
    assert Image.open(tmp_path / "a.png").width == 230
    for name, pattern in [("a.pdf", rb"MediaBox \[ (\S+) \S+ (\S+)"),
                          ("a.svg", rb'Box="(0) 0 (\S+)'),
                          ("a.eps", rb"HiResBoundingBox: (\S+) \S+ (\S+)")]:
        left, right = map(float, re.search(pattern, (tmp_path / name).read_bytes()).groups())
        assert right - left == pytest.approx(3.4 * 72)
    assert b"computed by etawake" in (tmp_path / "a.eps").read_bytes()
    assert "transparen" not in caplog.text


def test_one_limit_gives_one_bar_and_one_even_size(solved, tmp_path):
    pictures = []
    for mach, path in zip((0.5, 1.0000001, 4), cases_of(solved("machs"))):
        with h5py.File(path, "r+") as file:
            file["sweep"].attrs["value"] = mach
        if mach == 4:
            amend(path, {"first_peak_over_flow_energy": 0.2})  # which adds a note
        axes = etawake.plot(path, field="phi", limit=0.2, dpi=50, output=tmp_path / "frame.png")
        assert axes.get_title() == f"Three speeds: Mach number = {mach}"
        pictures.append(np.asarray(Image.open(tmp_path / "frame.png")))
    assert {picture.shape for picture in pictures} == {pictures[0].shape}
    assert not pictures[0].shape[0] % 2 and not pictures[0].shape[1] % 2
    bar = np.s_[:, int(axes.bbox.x1) + 4:]
    assert all(np.array_equal(picture[bar], pictures[0][bar]) for picture in pictures)
    assert np.ptp(pictures[0][bar][..., 0].astype(int) - pictures[0][bar][..., 2]) > 200


def test_a_matplotlibrc_applies_and_options_win(etawake, solved, tmp_path):
    """Its font size and colour map are matplotlib's defaults, which are not ours."""
    ramp(solved("wake"))
    (tmp_path / "matplotlibrc").write_text("figure.figsize: 5, 2.5\nfont.size: 10\n"
                                           "image.cmap: viridis\n")
    for options, size, font, colour in [
            ([], r'360\.0*\d?pt" height="180\.0', 10, "viridis"),
            (["--width", 4, "--font-size", 6, "--colormap", "PuOr"], r"288\.0", 6, "PuOr")]:
        etawake("plot", "wake.h5", "-o", "a.svg", "--linear", "--dpi", 40, *options)
        text = (tmp_path / "a.svg").read_text()
        assert re.search(f'<svg [^>]*width="{size}', text)
        assert max(map(float, re.findall(r"font(?:-size)?: ([\d.]+)px", text))) == font
        image = Image.open(io.BytesIO(base64.b64decode(
            re.search(r'base64,([^"]*)', text)[1]))).convert("RGB")
        assert image.getpixel((image.width // 2, image.height // 4)) == pytest.approx(
            255 * np.array(matplotlib.colormaps[colour](0.5)[:3]), abs=6)


def test_a_chosen_colour_map_is_not_said_to_be_red(solved):
    axes = draw(amend(ramp(solved("wake")), {"charge_factor": -1.0}), colormap="gray", linear=True)
    np.testing.assert_allclose(colours_at(axes, [(-8, -3), (8, -3)])[:, 0], [25, 230], atol=12)
    label = axes.child_axes[0].get_ylabel()
    assert "below zero" in label and "red" not in label


def test_contours_lie_at_their_levels(solved):
    axes = draw(ramp(solved("wake")), contours=[-0.35, 0.5, 7])
    places = {round(x, 9) for lines in axes.collections if lines.get_zorder() > 0
              for path in lines.get_paths() for x in path.vertices[:, 0]}
    assert places == {-3.5, 5} and {"−0.35", "0.5"} < {text.get_text() for text in axes.texts}
    assert "No contour is drawn at 7." in notes(axes)


def test_mathematics_only_when_it_is_asked_for(solved, tmp_path):
    def texts(source, **options):
        etawake.plot(source, output=tmp_path / "a.svg", dpi=30, **options)
        return "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())

    first, second, _ = cases_of(solved("machs"))
    assert r"$\alpha$" in texts(first, title=r"$\alpha$")
    assert "α" in texts(first, title=r"$\alpha$", math=True)
    first, second = first.rename(tmp_path / r"$\a$.h5"), second.rename(tmp_path / r"$\b$.h5")
    with h5py.File(amend(first, {"title": r"$\c$"}), "r+") as file:
        del file["sweep"]  # so that its title names it
    drawn = texts([first, second], minus=second, panels=True)
    assert r"(a) $\c$" in drawn and r"minus $\b$.h5" in drawn


def test_a_warning_stays_with_its_result(solved, tmp_path, capsys):
    path = burden(solved("wake"))
    assert run([str(path)], {"output": tmp_path / "a.svg", "cut": ["y=0"]}) == 0
    assert capsys.readouterr().err == f"etawake: warning: {path}: Mind\n"
    assert "1 warning: coarse grid" in (tmp_path / "a.svg").read_text()
    assert "coarse grid" in notes(draw(cases_of(solved("machs"))[0], minus=path))


@pytest.mark.parametrize("options, words", [
    ({"colormap": "Virdis"}, "nearest is 'viridis'"), ({"contours": "1;2"}, "commas"),
    ({"width": 1, "font_size": 30}, "larger --width"), ({"width": 0}, "from 1 to 50"),
    ({"title": r"$\nosuch$", "math": True}, "cannot read the title"),
    ({"title": "5 $", "math": True}, "in pairs"), ({"map": True}, "table of a sweep"),
    ({"cut": "y=0", "contours": [1]}, "is for maps"), ({"map": True, "curves": True}, "either")])
def test_refusals(solved, tmp_path, options, words):
    with pytest.raises(etawake.errors.InputError, match=words):
        etawake.plot(solved("wake"), output=tmp_path / "a.png", dpi=30, **options)
    assert not (tmp_path / "a.png").exists()

"""Maps in turn, as an animated GIF whose frames share one scale and one size."""

from __future__ import annotations

import io
from dataclasses import dataclass
from typing import Any, Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from PIL import GifImagePlugin, Image  # which matplotlib needs too

from .cases import Case, Cases
from .colours import Scale, common_scale
from .maps import Map, draw_map
from .marks import MISSED, NONLINEAR, add_note, note_warnings
from .page import Page
from .quantities import Subject
from .result import origin
from .style import colour_map
from .titles import set_title
from .view import View
from .window import find_window

FILM_SECONDS = 6  # which the frames share, within these bounds for each
FRAME_SECONDS = (0.1, 1.0)
MAP_COLOURS, GREYS, TINTS = 208, 32, 8  # a GIF has 256; the tints are of each of two marks


@dataclass(frozen=True)
class Frame:
    packed: bytes  # a PNG, since a long film's pixels would not fit in memory
    above: int  # rows of pixels over the top of the axes
    below: int  # all the others


def _new_page(subject: Subject) -> tuple[Page, Axes]:
    page = Page(subject.view, is_frame=True)
    return page, page.grid(shape=find_window(subject).shape, has_bar=True)[0]


def _shoot(page: Page) -> Frame:
    page.finish()
    packed = io.BytesIO()
    FigureCanvasAgg(page.figure).print_png(packed, pil_kwargs={"compress_level": 1})
    height, top = int(page.figure.bbox.height), round(page.axes[0].bbox.y1)
    page.figure.clear()  # or its memory would wait for the collector
    return Frame(packed.getvalue(), height - top, top)


def _palette(scale: Scale) -> Image.Image:
    """The same for all frames, so that a colour keeps its meaning."""
    colours = [colour_map(scale.colours)(np.linspace(0, 1, MAP_COLOURS))[:, :3],
               np.linspace((0, 0, 0), (1, 1, 1), GREYS),
               *(np.linspace(to_rgb(mark), (1, 1, 1), TINTS, endpoint=False)
                 for mark in (MISSED, NONLINEAR))]
    image = Image.new("P", (1, 1))
    image.putpalette(np.round(255 * np.concatenate(colours)).astype(np.uint8).tobytes())
    return image


def _nearest_colours(image: Image.Image, palette: Image.Image) -> Image.Image:
    """Pillow's own search is coarse, and would turn white paper grey."""
    rgb = np.asarray(image).astype(np.int32)
    codes, places = np.unique(rgb[..., 0] << 16 | rgb[..., 1] << 8 | rgb[..., 2],
                              return_inverse=True)
    used = np.column_stack((codes >> 16, codes >> 8 & 255, codes & 255))
    known = np.reshape(palette.getpalette() or [], (-1, 3))
    nearest = ((known**2).sum(axis=1) - 2 * used @ known.T).argmin(axis=1).astype(np.uint8)
    indexed = Image.frombytes("P", image.size, nearest[places].tobytes())
    indexed.putpalette(palette.getpalette() or [])
    return indexed


def _encoded(frames: Sequence[Frame], scale: Scale, comment: str) -> Iterator[bytes]:
    """Titles and notes differ in height, so each frame is padded to keep its axes still."""
    above = max(frame.above for frame in frames)
    height = above + max(frame.below for frame in frames)
    seconds, palette = float(np.clip(FILM_SECONDS / len(frames), *FRAME_SECONDS)), _palette(scale)
    for frame in frames:
        drawn = Image.open(io.BytesIO(frame.packed)).convert("RGB")
        whole = Image.new("RGB", (drawn.width, height + height % 2), drawn.getpixel((0, 0)))
        whole.paste(drawn, (0, above - frame.above))
        indexed = _nearest_colours(whole, palette)
        gif: Any = GifImagePlugin
        if frame is frames[0]:
            yield from gif.getheader(indexed, info={"loop": 0, "comment": comment})[0]
        yield from gif.getdata(indexed, duration=round(1000 * seconds))
    yield b";"


def _left_out(cases: Sequence[Case]) -> str:
    lacks = [case.lack for case in cases if case.lack]
    counts = [f"{lacks.count(lack)} {words}" for lack, words in
              (("unstable", "unstable"), ("no result", "with no result")) if lack in lacks]
    return f"Of {len(cases)} cases, the film leaves out {' and '.join(counts)}." if lacks else ""


def make_film(cases: Cases, view: View, minus: Any) -> bytes:
    shown, spreads, origins, frames = [case for case in cases.every if not case.lack], [], [], []
    for case in shown:
        with case.subject(view, minus) as subject:
            spreads.append(Map(_new_page(subject)[1], subject).spread())
            origins += [origin(each.file) for each in subject.results]
    for case in shown:
        with case.subject(view, minus) as subject:
            scale, (page, axes) = common_scale(subject, spreads), _new_page(subject)
            draw_map(axes, subject, scale)
            set_title(axes, view, cases.title, case.caption + scale.exception(subject), minus,
                      [subject.result.file.attrs])
            if len(shown) < len(cases.every):
                add_note(axes, _left_out(cases.every))
            note_warnings(axes, [result.file for result in subject.results])
            frames.append(_shoot(page))
    return b"".join(_encoded(frames, scale, "; ".join(dict.fromkeys(origins))))

"""The script that follows the manual's pages, and the check of their links."""

import re
import sys

from conftest import SOURCE

sys.path.append(str(SOURCE / "scripts"))
import manual  # noqa: E402, F401


def links_of(page):
    """The file and the anchor of each that stays within the project."""
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor
            in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8"))]


def anchors_of(page):
    prose = re.sub(r"^```(?s:.*?)^```", "", page.read_text("utf-8"), flags=re.MULTILINE)
    return [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-")
            for text in re.findall(r"^#+ (.*)", prose, re.MULTILINE)]


def check_links(pages):
    links = [(page, *link) for page in pages for link in links_of(page)]
    assert len(links) > len(pages) > 1
    broken = [(page.name, target.name, anchor) for page, target, anchor in links
              if not target.exists() or (anchor and anchor not in anchors_of(target))]
    assert not broken, broken

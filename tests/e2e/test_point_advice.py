"""A point file that could be misread draws a message, whose advice gives the right points.

Each row has the file, a pattern for the advice, the mended file, in which \1 is what the advice
gave, and the points.
"""

import re
from math import sqrt

import h5py
import numpy as np
import pytest

DECK = """\
&run units = 'si' /
&particle speed = 0 /
&species model = 'static', density = 1e3, temperature_ev = 3 /
&grid kind = 'points', file = 'points.csv' /
"""
FLAT = [[-20.5, -41], [3.25, 6.5]]
SOLID = [*FLAT, [7, 8]]
SMALL = np.array(FLAT) * 1e-3
POLAR = [[-sqrt(3), -3], [1, 0]]
TWO = "-20.5,3.25\n-41,6.5\n"
THREE = "-20.5,3.25,7\n-41,6.5,8\n"
INDEXED = "0,-20.5,3.25\n1,-41,6.5\n"
INDEXED_THREE = "0,-20.5,3.25,7\n1,-41,6.5,8\n"
REPLACE = r"replace it with (?:a line such as )?'(.*?)'"
NAMES = r"name two columns '(.*?)' and '(.*?)'"
HEADER = r"a header, as in (.*)"


def blanks(text, blank=" "):
    return text.replace(",", blank)


ROWS = {
    "numbered": ("0,1\n" + TWO, REPLACE, r"\1\n" + TWO, FLAT),
    "numbered_is_a_point": ("0,1\n" + TWO, REPLACE + ".*above it", r"\1\n0,1\n" + TWO,
                            [[0, -20.5, -41], [1, 3.25, 6.5]]),
    "numbered_three": ("0,1,2\n" + THREE, REPLACE, r"\1\n" + THREE, SOLID),
    "numbered_with_tabs": (blanks("0,1\n" + TWO, "\t"), REPLACE, blanks(r"\1\n" + TWO, "\t"), FLAT),
    "numbered_with_index": (",0,1\n" + INDEXED, REPLACE, r"\1\n" + INDEXED, FLAT),
    "numbered_three_with_index": (",0,1,2\n" + INDEXED_THREE, REPLACE, r"\1\n" + INDEXED_THREE,
                                  SOLID),
    "numbered_with_named_index": (blanks("index,0,1\n" + INDEXED, ";"), REPLACE,
                                  blanks(r"\1\n" + INDEXED, ";"), FLAT),
    "numbered_with_index_and_tabs": (blanks(",0,1\n" + INDEXED, "\t"), REPLACE,
                                     blanks(r"\1\n" + INDEXED, "\t"), FLAT),
    "third_is_z": (THREE, r"'([^']*)' if the third is z", r"\1\n" + THREE, SOLID),
    "third_is_not_needed": (THREE, r"'([^']*)' if it is not needed", r"\1\n" + THREE, FLAT),
    "third_between_blanks": (blanks(THREE), r"'([^']*)' if the third is z",
                             blanks(r"\1\n" + THREE), SOLID),
    "first_counts": (INDEXED, r"'([^']*)' if the first is a row", r"\1\n" + INDEXED, FLAT),
    "first_of_four_counts": (INDEXED_THREE, r"'([^']*)' if the first is a row",
                             r"\1\n" + INDEXED_THREE, SOLID),
    "short_comment_header": ("# x,y\n" + THREE, r"'([^']*)' if the third is z",
                             r"# x,y\n\1\n" + THREE, SOLID),
    "height": ("x,y,height\n" + THREE, r"coordinate, name it '(.*?)'", r"x,y,\1\n" + THREE, SOLID),
    "height_is_not_needed": ("x,y,height\n" + THREE, r"otherwise name it '(.*?)'",
                             r"x,y,\1\n" + THREE, FLAT),
    "qualified_z": ("x_mm,y_mm,probe_z_mm\n" + THREE, r"coordinate, name it '(.*?)'",
                    r"x_mm,y_mm,\1\n" + THREE, np.array(SOLID) * 1e-3),
    "nameless_third": ("x,y,\n" + THREE, r"coordinate, name it '(.*?)'", r"x,y,\1\n" + THREE,
                       SOLID),
    "past_the_header": ("x,y\n-20.5,3.25,a,7\n-41,6.5,b,8\n", "give every column a name",
                        "x,y,n,z\n-20.5,3.25,a,7\n-41,6.5,b,8\n", SOLID),
    "note_with_a_number": ("x y\n-20.5 3.25 probe 7\n-41 6.5\n", "put (.) before a note",
                           r"x y\n-20.5 3.25 \1 probe 7\n-41 6.5\n", FLAT),
    "unknown_names": ("a,b,c\n" + THREE, "rest are ignored.*" + NAMES + r".* third (\w)",
                      r"\1,\2,\3\n" + THREE, SOLID),
    "unknown_names_with_units": ("along_mm,across_mm\n" + TWO, NAMES, r"\1,\2\n" + TWO, SMALL),
    "qualified_names": ("probe_x_mm,probe_y_mm\n" + TWO, NAMES, r"\1,\2\n" + TWO, SMALL),
    "one_name": ("y,a\n3.25,-20.5\n6.5,-41\n", "name both", "y,x\n3.25,-20.5\n6.5,-41\n", FLAT),
    "name_twice": ("x,y,x\n" + THREE, "rename the other", "x,y,z\n" + THREE, SOLID),
    "too_few_names": (blanks("x,y\n" + INDEXED), "give every column a name",
                      blanks("n,x,y\n" + INDEXED), FLAT),
    "units_in_cells": ("-20.5 mm,3.25 mm\n-41 mm,6.5 mm\n", HEADER, r"\1\n" + TWO, SMALL),
    "units_below_a_header": ("x,y\n-20.5mm,3.25mm\n-41mm,6.5mm\n", HEADER, r"\1\n" + TWO, SMALL),
    "units_after_a_label": ("n,x,y\na,-20.5 mm,3.25 mm\n", HEADER, r"n,\1\n" + INDEXED, SMALL),
    "marked_thousands": ('1,2\n"1,250.5",3\n', "none for thousands", "1,2\n1250.5,3\n",
                         [[1, 1250.5], [2, 3]]),
    "column_of_units": (TWO.replace("\n", ",mm\n"), HEADER, r"\1\n" + TWO.replace("\n", ",mm\n"),
                        SMALL),
    "unit_in_a_comment": ("# all in mm\n" + TWO, HEADER, r"# all in mm\n\1\n" + TWO, SMALL),
    "polar_unit_in_a_comment": ("# in mm\nr,psi\n2000,150\n3000,180\n", HEADER,
                                r"# in mm\n\1\n2000,150\n3000,180\n", POLAR),
    "one_unit": ("x,y_mm\n" + TWO, "give one for each", "x_mm,y_mm\n" + TWO, SMALL),
    "two_units": ("x_mm,y_mm\ncm,cm\n" + TWO, "keep one", "x_mm,y_mm\n" + TWO, SMALL),
    "megametres": ("x [Mm],y [Mm]\n-20.5e-6,3.25e-6\n-41e-6,6.5e-6\n",
                   r"column yourself to (\w+)", r"x [\1],y [\1]\n" + TWO, FLAT),
    "row_of_feet": ("x,y\nft,ft\n-67.3,10.7\n", "convert the columns", "x,y\nm,m\n" + TWO, FLAT),
    "radians": ("r,psi\n2,2.6179938779914944\n3,3.141592653589793\n", r"or (psi_\w+)",
                r"r,\1\n2,2.6179938779914944\n3,3.141592653589793\n", POLAR),
    "decimal_commas": ("x,y\n-20,5,3,25\n-41,0,6,5\n", "need semicolons",
                       "x;y\n-20,5;3,25\n-41,0;6,5\n", FLAT),
    "decimal_commas_without_a_header": ("-20,5,3,25\n-41,0,6,5\n", "need semicolons",
                                        "-20,5;3,25\n-41,0;6,5\n", FLAT),
    "thousands": ("1.250;2.500\n", "no mark for thousands", "1250;2500\n", [[1250], [2500]]),
    "both_marks": ("-20.5;3.25\n-41;6,5\n", "use one decimal mark", blanks(TWO, ";"), FLAT),
    "bare_exponent": ("-20,5;3,25\n-41;65,0-1\n", r"write (\S+), or", r"-20,5;3,25\n-41;\1\n",
                      FLAT),
    "minus": ("−20.5,3.25\n-41,6.5\n", r"type a plain (.)", r"\g<1>20.5,3.25\n-41,6.5\n", FLAT),
    "label_like_a_comment": ("n,x,y\n#1,-20.5,3.25\nb,-41,6.5\n", "its label in quotes",
                             'n,x,y\n"#1",-20.5,3.25\nb,-41,6.5\n', FLAT),
    "comment_like_a_label": ("n,x,y\n#1,9,9\n" + INDEXED, r"a blank after the (.)",
                             r"n,x,y\n\1 1,9,9\n" + INDEXED, FLAT),
    "title_with_numbers": ("run 7 of 9\n" + TWO, r"put (.) before", r"\1 run 7 of 9\n" + TWO, FLAT),
    "total": ("n,x,y\n" + INDEXED + "Total,-61.5,9.75\n", "remove it", "n,x,y\n" + INDEXED, FLAT),
    "empty_cell": ("-20.5,3.25\n-41,\n", "fill it in", TWO, FLAT),
}


@pytest.fixture(name="read")
def read_fixture(etawake, tmp_path):
    """The messages about a point file, and its coordinates if it is solved."""

    def read(text, *command):
        (tmp_path / "deck.nml").write_text(DECK)
        (tmp_path / "points.csv").write_text(text)
        done = etawake(*command, "deck.nml", status=None)
        said = "".join(re.findall(r"^points.csv.*\n", done.stderr, re.M))
        if not (tmp_path / "deck.h5").exists():
            return said, None
        with h5py.File(tmp_path / "deck.h5") as file:
            return said, np.array([file[name] for name in "xyz" if name in file])

    return read


@pytest.mark.parametrize("row", ROWS)
def test_advice_gives_the_points_that_were_meant(read, row):
    typed, pattern, mended, meant = ROWS[row]
    said, _ = read(typed, "check", "--quick")
    found = re.search(pattern, said)
    assert found, said
    said, points = read(found.expand(mended), "run")
    assert points == pytest.approx(np.array(meant), rel=1e-14, abs=1e-15)
    assert said == "" or ("index_and_tabs" in row and "taken as the row's number" in said)


@pytest.mark.parametrize("text, points", [
    ("0,1\n" + TWO, [[0, -20.5, -41], [1, 3.25, 6.5]]), (",0,1\n" + INDEXED, FLAT), (THREE, FLAT)])
def test_a_doubtful_file_is_read_as_its_one_warning_says(read, text, points):
    said, solved = read(text, "run")
    assert said.count("\n") == 1 and ": warning: " in said and solved.tolist() == points

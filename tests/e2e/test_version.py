"""Every copy of the release's number agrees with configure.ac."""

import re

from conftest import BUILD, SOURCE


def found(pattern, path):
    return re.findall(pattern, path.read_text(), re.M)


[VERSION] = found(r"^AC_INIT\(\[etawake\], \[(.*)\]\)", SOURCE / "configure.ac")
# Libtool's current, age and revision, in the order of a .la file.
RELEASES = {"1.0.0": (0, 0, 0), "1.1.0": (1, 1, 0), "1.2.0": (2, 2, 0)}


def test_the_copies_of_the_version_agree(etawake):
    header = found(r"^#define ETAWAKE_VERSION_\w+ (\d+)$", SOURCE / "include/etawake.h")
    assert ".".join(header) == VERSION
    assert found(r"^version: (.*)", SOURCE / "CITATION.cff") == [VERSION]
    assert found(r'^\.TH .*"etawake (\S*)"', SOURCE / "docs/etawake.1") == [VERSION]
    assert found(r"^Version: (.*)", BUILD / "etawake.pc") == [VERSION]
    assert etawake("--version").stdout.split()[1] == VERSION


def test_the_release_has_its_own_libtool_numbers_and_serves_older_programs():
    built = tuple(map(int, found(r"^(?:current|age|revision)=(\d+)$", BUILD / "libetawake.la")))
    assert built == RELEASES[VERSION] and len(set(RELEASES.values())) == len(RELEASES)
    assert all(current == age for current, age, _ in RELEASES.values())

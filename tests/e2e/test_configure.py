"""configure takes the libraries and the Python that it is asked for, among several installations.

The real macros run in a toy project, whose program says which HDF5 it was linked with.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from conftest import SOURCE, need, slow
from stand_in_tools import CC, STAND_INS, archive, shared_library

pytestmark = slow

MACROS = "".join(f"m4_include([{path.name}])\n" for path in (SOURCE / "scripts/m4").glob("*.m4"))
TOY = {
    "configure.ac": f"""\
AC_INIT([toy], [1])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign no-dependencies])
AC_PROG_CC
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
{MACROS}
ETAWAKE_CERF
ETAWAKE_CBLAS
ETAWAKE_HDF5
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
""",
    "Makefile.am": """\
bin_PROGRAMS = toy
AM_CPPFLAGS = $(HDF5_CFLAGS) $(CBLAS_CFLAGS)
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = $(CERF_LIBS)
toy_LDADD = libcore.la $(CBLAS_LIBS) $(CBLAS_RPATH) $(CERF_RPATH) $(HDF5_LIBS) -lm
""",
    "toy.c": """\
#include <hdf5.h>
#include <hdf5_hl.h>
#include <stdio.h>
double dawson(double);
int main(int count, char **words)
{
    unsigned major, minor, release;
    H5get_libversion(&major, &minor, &release);
    printf("%u.%u.%u", major, minor, release);
#ifdef H5_HAVE_PARALLEL
    printf(" parallel");
#endif
    return count > 1 ? H5DSis_scale((int)dawson(count)) : H5open();
}
""",
    "mock/sleep": "#!/bin/sh\n",  # configure waits for the clock to tick
}
# CMake's wrapper hands every argument to the compiler, save in later releases a leading -show.
H5CC = """#!/bin/sh
flags="-I{prefix}/include -L{prefix}/lib -lhdf5"
{show}
exec {cc} "$@" $flags
"""
SHOW = 'if [ "$1" = -show ]; then shift; exec echo cc "$@" $flags; fi'
CBLAS_H = "double cblas_ddot(int, const double *, int, const double *, int);\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


def install_hdf5(prefix, release, *builders):
    header = f"#define RELEASE {release}\n" + (STAND_INS / "hdf5.h").read_text()
    write(prefix / "include/hdf5.h", header)
    write(prefix / "include/hdf5_hl.h", "#include <hdf5.h>\n")
    write(prefix / "include/H5pubconf.h", "")
    for build in builders:
        suffix = "a" if build is archive else "so"
        build(prefix / f"lib/libhdf5.{suffix}", "hdf5.c", f"-DRELEASE={release}")
        build(prefix / f"lib/libhdf5_hl.{suffix}", "hdf5.c", "-DHIGH_LEVEL")


class Site:
    """The toy's source, and modules beside it. The system's own libraries stay in sight."""

    def __init__(self, root):
        self.root = root
        self.env = {key: value for key, value in os.environ.items()
                    if key in ("HOME", "LD_LIBRARY_PATH")}
        self.env.update(PATH=f"{root}/mock{os.pathsep}{os.environ['PATH']}", CC=shlex.join(CC),
                        CFLAGS="", CONFIG_SITE=str(root / "known"),
                        CONFIG_SHELL="/bin/sh")  # which is quicker than bash where the two differ

    def run(self, folder, *command):
        return subprocess.run(command, cwd=folder, env=self.env, capture_output=True, text=True,
                              timeout=300)

    def configure(self, folder, *arguments):
        """The BLAS is the module's, unless an argument says otherwise."""
        return self.run(folder, self.root / "configure", f"CBLAS_CFLAGS=-I{self.root}/blas",
                        f"CBLAS_LIBS=-L{self.root}/blas -lopenblas", *arguments)

    def linked_hdf5(self, folder, *arguments):
        for done in self.configure(folder, *arguments), self.run(folder, "make"):
            assert done.returncode == 0, done.stdout + done.stderr
        done = self.run(folder, "./toy")
        assert done.returncode == 0, done.stderr
        return done.stdout


def defined(folder, name):
    return "".join(re.findall(rf"^#define {name}\S* (.*)", (folder / "config.h").read_text(), re.M))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("site")
    for name, text in TOY.items():
        write(root / name, text)
    for path in (SOURCE / "scripts/m4").glob("*.m4"):
        shutil.copyfile(path, root / path.name)
    subprocess.run([need("autoreconf"), "-i"], cwd=root, check=True, capture_output=True)
    install_hdf5(root / "shared", 1, shared_library)
    install_hdf5(root / "both", 2, shared_library, archive)
    write(root / "blas/cblas.h", CBLAS_H)
    shared_library(root / "blas/libopenblas.so.0", "blas.c")  # the name of the system's too
    (root / "blas/libopenblas.so").symlink_to("libopenblas.so.0")
    # What one run learns of the compiler saves the others most of their time.
    site, first = Site(root), root / "first"
    first.mkdir()
    site.configure(first, "--config-cache", f"--with-hdf5={root}/shared")
    known = (first / "config.cache").read_text().splitlines(keepends=True)
    write(root / "known", "".join(line for line in known if not line.startswith("ac_cv_env_")))
    return site


@pytest.mark.parametrize("show", [SHOW, ""], ids=["shows", "silent"])
def test_the_wrapper_of_a_cmake_build(site, tmp_path, show):
    prefix = shutil.copytree(site.root / "shared", tmp_path / "hdf5")
    wrapper = write(prefix / "bin/h5cc", H5CC.format(prefix=prefix, show=show, cc=shlex.join(CC)))
    assert site.linked_hdf5(tmp_path, f"--with-hdf5={wrapper}") == "1.99.1"


def test_the_wrapper_of_a_parallel_build(site, tmp_path):
    wrapper = shutil.which("h5pcc.openmpi")
    if not wrapper:
        pytest.skip("needs HDF5 for Open MPI (libhdf5-openmpi-dev)")
    settings = site.run(tmp_path, wrapper, "-showconfig").stdout
    version = re.search(r"HDF5 Version: ([\d.]+)", settings)
    assert site.linked_hdf5(tmp_path, f"--with-hdf5={wrapper}") == f"{version[1]} parallel"


def test_the_recorded_blas_is_the_one_asked_for(site):
    assert defined(site.root / "first", "CBLAS_FILE") == f'"{site.root}/blas/libopenblas.so.0"'


def test_ldflags_may_choose_the_blas_but_not_another_hdf5s_archive(site, tmp_path):
    assert site.linked_hdf5(tmp_path, f"--with-hdf5={site.root}/shared", "CBLAS_LIBS=",
                            f"LDFLAGS=-L{site.root}/both/lib -L{site.root}/blas") == "1.99.1"
    assert defined(tmp_path, "CBLAS_FILE") == f'"{site.root}/blas/libopenblas.so.0"'


def test_archives_are_linked_with_the_blas_thread_controls(site, tmp_path):
    blas = archive(tmp_path / "libpool.a", "blas.c", "-DOPENBLAS=1")
    assert site.linked_hdf5(tmp_path, f"--with-hdf5={site.root}/both",
                            f"CBLAS_LIBS={blas}") == "1.99.2"
    assert "libhdf5" not in site.run(tmp_path, "ldd", "toy").stdout
    functions = defined(tmp_path, "CBLAS_FUNCTIONS")
    assert "openblas_set_num_threads" in functions and "MKL" not in functions


def test_a_shared_hdf5_is_found_without_a_library_path(site, tmp_path):
    assert site.linked_hdf5(tmp_path, f"HDF5_CFLAGS=-I{site.root}/both/include",
                            f"HDF5_LIBS=-L{site.root}/both/lib -lhdf5",
                            "--disable-static-hdf5") == "1.99.2"
    assert "libhdf5" in site.run(tmp_path, "ldd", "toy").stdout


def test_headers_of_another_release_are_refused(site, tmp_path):
    done = site.configure(tmp_path, f"HDF5_CFLAGS=-I{site.root}/shared/include",
                          f"HDF5_LIBS=-L{site.root}/both/lib -lhdf5")
    assert done.returncode != 0 and "1.99.1" in done.stderr and "1.99.2" in done.stderr


def test_libcerf_and_what_other_libraries_need_are_found_without_a_library_path(site, tmp_path):
    """Each is in a folder of its own, and the linker is made to keep them all."""
    folders = {}
    for name in "cerf", "filter", "kernels":
        folders[name] = tmp_path / name
        shared_library(folders[name] / f"lib{name}.so", "cerf.c")
    blas = archive(tmp_path / "libfront.a", "blas.c")
    assert site.linked_hdf5(
        tmp_path, "LDFLAGS=-Wl,--no-as-needed", f"CERF_LIBS=-L{folders['cerf']} -lcerf",
        f"CBLAS_LIBS={blas} -L{folders['kernels']} -lkernels",
        f"HDF5_CFLAGS=-I{site.root}/both/include",
        f"HDF5_LIBS=-L{site.root}/both/lib -lhdf5 -L{folders['filter']} -lfilter") == "1.99.2"
    loaded = site.run(tmp_path, "ldd", "toy").stdout
    assert all(f"=> {folder}/lib{name}.so" in loaded for name, folder in folders.items())


@pytest.fixture(scope="module")
def python_toy(tmp_path_factory):
    """A project of the Python macros alone, which needs no compiler."""
    root = tmp_path_factory.mktemp("python_toy")
    shutil.copyfile(SOURCE / "scripts/m4/python.m4", root / "python.m4")
    write(root / "scripts/find-python", "echo /plots/python3\n")
    write(root / "configure.ac", "AC_INIT([toy], [1])\nm4_define([AM_CONDITIONAL])\n"
          "m4_include([python.m4])\nenable_shared=yes\nETAWAKE_PYTHON\nETAWAKE_PYTHON_PACKAGE\n")
    subprocess.run([need("autoconf")], cwd=root, check=True)
    return root


@pytest.mark.parametrize("chosen_by", ["CONDA_PREFIX", "VIRTUAL_ENV", "prefix", "PYTHON"])
def test_the_package_is_installed_for_the_environments_python(python_toy, tmp_path, chosen_by):
    """That Python is not the one that plots. One that the user names comes before it."""
    home = tmp_path / "environment"
    write(home / ("pyvenv.cfg" if chosen_by == "VIRTUAL_ENV" else "conda-meta/history"), "")
    write(home / "bin/python3", "#!/bin/sh\necho lib/python3.99/site-packages\n")
    arguments = {"prefix": [f"--prefix={home}"], "PYTHON": [f"PYTHON={sys.executable}"]}
    site = Site(python_toy)
    if chosen_by != "prefix":
        site.env["CONDA_PREFIX" if chosen_by == "PYTHON" else chosen_by] = str(home)
    done = site.run(tmp_path, python_toy / "configure", *arguments.get(chosen_by, []))
    release = "%d.%d" % sys.version_info[:2] if chosen_by == "PYTHON" else "3.99"
    assert f"Python package... ${{prefix}}/lib/python{release}/" in done.stdout
    assert (f"--prefix={home}" in done.stderr) == (chosen_by not in arguments)

"""The Python package as it is installed. `scripts/check-package pip` makes pip's full builds."""

import ctypes
import email
import importlib
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from conftest import BUILD, SOURCE
from python_tools import PACKAGE, ew, run_python
from stand_in_tools import CC

USE = """
import etawake
plasma = etawake.Plasma(etawake.Maxwellian(omega_p=1, v_th=1), etawake.Static(k_debye=0.125))
print(plasma.wake(speed=32, tolerance=1e-8).phi_ratio(-48, 0), etawake.__file__,
      *{line.split(maxsplit=5)[5] for line in open("/proc/self/maps") if "libetawake" in line},
      sep="\\n")
"""


def run(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_works_within(folder, **options):
    """Returns the library that it used."""
    value, package, library = run_python(USE, **options).stdout.strip().splitlines()
    assert float(value) == pytest.approx(-3.8836773884156, abs=1e-8)  # supersonic.csv
    assert package.startswith(str(folder)) and library.startswith(str(folder.resolve()))
    return library


def test_make_install_binds_the_installed_library_and_uninstall_removes_it(tmp_path):
    stage = tmp_path / "stage"
    make = os.environ.get("MAKE", "make"), "-C", BUILD, f"DESTDIR={stage}"
    run(*make, "install")
    [package] = stage.rglob("*-packages/etawake")
    [library] = stage.rglob("libetawake.so.0")
    assert assert_works_within(stage, path=package.parent) == str(library.resolve())
    source = SOURCE / "src/python/etawake"
    assert not [path for pattern in ("*.py", "py.typed") for path in source.rglob(pattern)
                if not (package / path.relative_to(source)).exists()]

    [plots] = stage.rglob("paper_figures.py")
    assert "holds only the plots" in run_python(USE, path=plots.parent, status=1).stderr
    run_python("import etawake_plot.view, etawake.plot.view", path=plots.parent)
    [program] = stage.rglob("bin/etawake")
    program.write_text("#!/bin/sh\necho the installed program; exit 1")
    drawn = subprocess.run([sys.executable, "-B", plots, tmp_path / "figures"], text=True,
                           capture_output=True, env={**os.environ, "PATH": os.defpath})
    assert drawn.stdout == "the installed program\n"
    (package / "__pycache__").mkdir()
    (package / "__pycache__/wake.pyc").touch()
    run(*make, "uninstall")
    assert not package.exists() and not [path for path in stage.rglob("*") if not path.is_dir()]


def test_a_wheel_of_the_build_works_in_a_new_environment(tmp_path):
    wheel = run(sys.executable, SOURCE / "src/python/build_backend.py", BUILD, tmp_path).strip()
    run(sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", tmp_path / "env")
    python = tmp_path / "env/bin/python"
    run(python, "-m", "pip", "install", "--no-index", "--no-compile", "--no-deps", wheel)
    assert_works_within(tmp_path / "env", python=python, path=None, cwd=tmp_path)
    assert f"etawake-{ew.__version__}-py3-none-" in wheel
    deck = Path(run(python, "-IB", "-m", "etawake", "examples").split("\n")[0])
    assert tmp_path in deck.parents and not deck.is_symlink()
    assert deck.read_bytes() == (SOURCE / "inputs" / deck.name).read_bytes()


def backend(script):
    return run_python(f"import pathlib, build_backend as backend; {script}",
                      path=SOURCE / "src/python").stdout.strip()


def test_an_editable_wheel_reads_the_source_and_holds_its_own_library(tmp_path):
    wheel = backend(f"""backend.made = lambda _: backend.contextlib.nullcontext(
        pathlib.Path({str(BUILD)!r})); print(backend.build_editable({str(tmp_path)!r}))""")
    zipfile.ZipFile(tmp_path / wheel).extractall(tmp_path / "site")
    said = run_python(
        USE + "print(etawake.wake.__file__, etawake.example_decks()['kappa'], sep='\\n')",
        path=tmp_path / "site").stdout
    value, package, library, module, deck = filter(None, said.splitlines())
    assert float(value) == pytest.approx(-3.8836773884156, abs=1e-8)  # supersonic.csv
    assert {Path(package).parent, Path(module).parent} == {SOURCE / "src/python/etawake"}
    assert tmp_path.resolve() in Path(library).parents and Path(deck).exists()


def test_the_metadata_is_that_of_the_project_table(tmp_path):
    toml = importlib.import_module("tomllib" if sys.version_info >= (3, 11) else "tomli")
    project = toml.loads((SOURCE / "pyproject.toml").read_text())["project"]
    info = backend(f"print(backend.prepare_metadata_for_build_editable({str(tmp_path)!r}))")
    found = email.message_from_bytes((tmp_path / info / "METADATA").read_bytes())
    assert (found["Metadata-Version"], found["Version"]) == ("2.2", ew.__version__)
    assert [found[name] for name in ("Name", "Summary", "Requires-Python")] == [
        project[key] for key in ("name", "description", "requires-python")]
    assert found.get_all("Requires-Dist") == project["dependencies"] + [
        f'{need}; extra == "{extra}"'
        for extra, needs in project["optional-dependencies"].items() for need in needs]


def test_the_package_takes_the_librarys_name_from_libtool(tmp_path):
    (tmp_path / "macos.la").write_text("dlname='libetawake.0.dylib'\n")
    run(os.environ.get("MAKE", "make"), "-C", BUILD, f"DESTDIR={tmp_path}",
        f"library_record={tmp_path}/macos.la", "install-data-local")
    [places] = tmp_path.rglob("_library.txt")
    assert {Path(line).name for line in places.read_text().splitlines()} == {"libetawake.0.dylib"}


POOL = """
import multiprocessing, os, etawake
allowed = os.sched_getaffinity(0)
wake = etawake.Plasma(etawake.Static(k_debye=1)).wake(1, threads=2)
wake.phi(range(1, 99), 1)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(wake.threads, pool.apply(os.sched_getaffinity, [0]) == allowed)
"""


def test_the_manuals_advice_on_binding_and_limiting_threads():
    bound = {"OMP_PLACES": "threads", "OMP_PROC_BIND": "false"}
    assert run_python(POOL, env=bound).stdout == "2 True\n"
    no_room_for_threads = {"OMP_STACKSIZE": "200000G", "OMP_THREAD_LIMIT": "1"}
    assert run_python(POOL, env=no_room_for_threads).stdout == "1 True\n"


def test_the_plots_start_without_numpy_or_the_library():
    done = run_python("""if True:
        import sys, etawake.launch
        print({"numpy", "ctypes"} & set(sys.modules))
        etawake.Plasma""", path=SOURCE / "src/python", status=1)
    assert done.stdout == "set()\n" and "source, without its library" in done.stderr


def test_a_library_that_cannot_be_loaded_is_named(tmp_path):
    package = shutil.copytree(PACKAGE / "etawake", tmp_path / "etawake")
    library = package / "libetawake.so.0"
    content = library.read_bytes()
    if b"libcerf.so" not in content:
        pytest.skip("libcerf is linked into this build")
    library.write_bytes(content.replace(b"libcerf.so", b"libgone.so"))
    said = run_python(USE, path=tmp_path, status=1).stderr.splitlines()[-1]
    assert said.startswith("ImportError: etawake cannot load") and "libgone.so" in said


def test_the_bridge_exports_only_its_own_functions():
    bridge = PACKAGE / "etawake/_bridge.so"
    exported = run("nm", "--dynamic", "--defined-only", bridge).split()[2::3]
    header = (SOURCE / "src/python/bridge/bridge.h").read_text()
    assert set(exported) == set(re.findall(r"\b(bridge_\w+)\(", header))


def test_the_structs_and_constants_are_those_of_the_headers(tmp_path):
    from etawake import _structs
    claims = [f"ETAWAKE_{name} == {getattr(_structs, name)}"
              for name in "CARTESIAN POLAR POINTS VOICE_CLASSES TOPIC_VALIDITY".split()]
    claims += [f"ETAWAKE_TOPIC_{name} == {topic}" for name, topic in _structs.TOPICS.items()]
    claims += [f"ETAWAKE_{name.upper()} == {bit}" for name, bit in _structs.FIELDS.items()]
    for name, kind in vars(_structs).items():
        if isinstance(kind, type) and issubclass(kind, ctypes.Structure) and name != "Sized":
            struct = re.sub("([A-Z])", r"_\1", name).lower()
            struct = struct[1:] if name.startswith("Bridge") else f"etawake{struct}"
            if not issubclass(kind, _structs.Sized):
                claims.append(f"sizeof({struct}) == {ctypes.sizeof(kind)}")
            for member, own in kind._fields_:
                value = f"(({struct} *)0)->{member}"
                claims += [f"offsetof({struct}, {member}) == {getattr(kind, member).offset}",
                           f"sizeof {value} == {ctypes.sizeof(own)}",
                           f"_Generic({value}, double: 1, default: 0) == "
                           f"{own is ctypes.c_double:d}"]
    (tmp_path / "claims.c").write_text('#include "bridge.h"\n' + "".join(
        f'_Static_assert({claim}, "{claim}");\n' for claim in claims))
    folders = [BUILD, *(SOURCE / name
                        for name in "include src src/app src/python/bridge".split())]
    run(*CC, "-fsyntax-only", *(f"-I{folder}" for folder in folders), tmp_path / "claims.c")
    assert len(claims) > 200


def measure(script, *arguments):
    """The cells of the table that a script of scripts/measure prints."""
    text = run_python(f"""if True:
        import runpy, sys
        sys.path.append({str(SOURCE / "scripts/measure")!r})
        sys.argv += {[*map(str, arguments), "--repeats", "1"]!r}
        runpy.run_module({script!r}, run_name="__main__")""").stdout
    return [row.split(" | ") for row in re.findall(r"^\| (.*) \|$", text, re.M)[1:]]


def test_the_speed_is_measured_on_the_same_values():
    rows = measure("python_speed", "--program", BUILD / "etawake", "--side", 12)
    assert [row[0] for row in rows] == ["romberg", "spectral"]
    assert all(float(row[4]) > 0 and row[-1] == "yes" for row in rows)


def test_a_scan_is_set_against_its_solving():
    [row] = measure("scan_speed", "--program", BUILD / "etawake", "--sides", 5)
    assert row[:2] == ["25", "1"] and float(row[4]) > 0

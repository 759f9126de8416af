"""Builds the libraries of tests/stand_ins."""

import os
import shlex
import subprocess

from conftest import SOURCE

CC = shlex.split(os.environ.get("ETAWAKE_CC", "cc"))
STAND_INS = SOURCE / "tests" / "stand_ins"


def shared_library(path, source, *flags, soname=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run([*CC, "-O1", "-shared", "-fPIC", f"-Wl,-soname,{soname or path.name}", "-o",
                    path, STAND_INS / source, *flags], check=True)
    return path


def archive(path, source, *flags):
    member = path.with_suffix(".o")
    path.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run([*CC, "-c", "-fPIC", "-o", member, STAND_INS / source, *flags], check=True)
    subprocess.run(["ar", "rcs", path, member], check=True)
    return path

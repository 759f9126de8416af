"""An installation of the build, and C and Fortran programs that are built against it."""

import os
import shlex
import subprocess

import pytest
from conftest import BUILD, need

CC = shlex.split(os.environ.get("ETAWAKE_CC", "cc"))
SANITIZERS = os.environ.get("ETAWAKE_SANITIZERS", "").split()
STRICT = ["-Wall", "-Wextra", "-Werror"]


class Installation:
    """`make install` under DESTDIR, which holds for any configured folders."""

    def __init__(self, root):
        self.root, self.env = root, dict(os.environ)
        self.run(os.environ.get("MAKE", "make"), "-C", BUILD, "install", f"DESTDIR={root}/stage")
        self.env.update(PKG_CONFIG_PATH=str(self.find("etawake.pc").parent),
                        PKG_CONFIG_SYSROOT_DIR=f"{root}/stage",
                        LD_LIBRARY_PATH=os.pathsep.join(filter(None, [
                            str(self.find("etawake.pc").parents[1]),
                            os.environ.get("LD_LIBRARY_PATH")])))

    def find(self, pattern):
        [path] = (self.root / "stage").rglob(pattern)
        return path

    def run(self, *words, **options):
        done = subprocess.run(list(map(str, words)), cwd=self.root, env=self.env, timeout=300,
                              capture_output=True, encoding="utf-8", **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def build(self, name, *command):
        flags = self.run(need("pkg-config"), "--cflags", "--libs", "etawake").split()
        self.run(*command, *STRICT, *SANITIZERS, *flags, "-o", name)
        return self.root / name

    def build_c(self, source, *flags):
        return self.build(source.stem, *CC, "-std=c11", "-Wpedantic", source, *flags)

    def build_fortran(self, source, *flags):
        if SANITIZERS and "clang" in self.run(*CC, "--version"):
            pytest.skip("gfortran cannot link clang's sanitizers")
        return self.build(f"fortran_{source.stem}", need("gfortran"), "-std=f2008", *flags,
                          "-ffpe-trap=invalid,zero,overflow,underflow",
                          self.find("etawake.h").with_name("etawake.f90"), source)

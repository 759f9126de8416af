# Every test speaks TAP. A C test is tests/unit/NAME.c, listed in check_PROGRAMS; a Python test is
# tests/e2e/test_NAME.py, listed in python_tests.
check_LTLIBRARIES = libharness.la
libharness_la_SOURCES = tests/unit/harness.c tests/unit/harness.h tests/unit/cases.c \
	tests/unit/cases.h tests/unit/oracle.c tests/unit/oracle.h tests/unit/random_cases.c \
	tests/unit/random_cases.h tests/unit/promise.c tests/unit/promise.h
LDADD = libharness.la libprogram.la libcore.la

TESTS = $(check_PROGRAMS)
if HAVE_PYTEST
TESTS += $(python_tests)
endif

TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = $(PYTHON) -B -m pytest -q -p no:cacheprovider
AM_TESTS_ENVIRONMENT = export ETAWAKE_SOURCE='$(abs_srcdir)' ETAWAKE_BUILD='$(abs_builddir)' \
	ETAWAKE_SANITIZERS='$(SANITIZER_CFLAGS)';

EXTRA_DIST += $(python_tests) tests/e2e/conftest.py tests/reference

# Every test speaks TAP. A C test is tests/unit/NAME.c, listed in check_PROGRAMS; a Python test is
# tests/e2e/test_NAME.py, listed in python_tests.
check_LTLIBRARIES = libharness.la
libharness_la_SOURCES = tests/unit/harness.c tests/unit/harness.h tests/unit/cases.c \
	tests/unit/cases.h tests/unit/oracle.c tests/unit/oracle.h tests/unit/random_cases.c \
	tests/unit/random_cases.h tests/unit/promise.c tests/unit/promise.h
LDADD = libharness.la libprogram.la libcore.la

include tests/runner.mk

python_tests += tests/e2e/test_scripts.py
python_tests += tests/e2e/test_collisional_wakes.py tests/e2e/test_stability.py
EXTRA_DIST += tests/e2e/plain_quadrature.py tests/e2e/plain_response.py tests/e2e/plain_roots.py \
	tests/e2e/sample_tools.py tests/e2e/stability_families.py
EXTRA_DIST += $(python_tests) tests/e2e/conftest.py tests/reference scripts/find-python \
	scripts/run-pytest

# How the tests are run. Every test speaks TAP.
TESTS = $(check_PROGRAMS) $(python_tests)

TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = $(SHELL) $(top_srcdir)/scripts/run-pytest '$(PYTHON)'
# Tests share the cores, so a thread that waits for another should sleep and not spin.
AM_TESTS_ENVIRONMENT = export ETAWAKE_SOURCE='$(abs_srcdir)' ETAWAKE_BUILD='$(abs_builddir)' \
	ETAWAKE_SANITIZERS='$(SANITIZER_CFLAGS)' GOMP_SPINCOUNT=1000;

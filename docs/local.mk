# The tutorial, the man page, the library's manual and examples, and the tests of what is installed.
dist_doc_DATA += docs/tutorial.md docs/library.md CITATION.cff
dist_man_MANS = docs/etawake.1
examplesdir = $(docdir)/examples
dist_examples_DATA = docs/examples/wake.c docs/examples/own_response.c \
	docs/examples/etawake.f90 docs/examples/wake.f90

check_PROGRAMS += tests/unit/test_api
python_tests += tests/e2e/test_installed.py tests/e2e/test_manual.py
AM_TESTS_ENVIRONMENT += export ETAWAKE_CC='$(CC)';
EXTRA_DIST += README.md tests/installed/threads.c tests/installed/bindings.f90 scripts/check-package

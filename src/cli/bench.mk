# etawake bench.
libprogram_la_SOURCES += src/cli/bench.c src/cli/bench.h src/cli/bench_measure.c \
	src/cli/bench_print.c
python_tests += tests/e2e/test_bench.py
EXTRA_DIST += scripts/plot_curve.py
dist_doc_DATA += docs/performance.md docs/performance.png

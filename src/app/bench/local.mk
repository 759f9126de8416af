# etawake bench.
libprogram_la_SOURCES += src/app/bench/bench.c src/app/bench/bench.h src/app/bench/measure.c \
	src/app/bench/print.c
python_tests += tests/e2e/test_bench.py
EXTRA_DIST += src/python/etawake/plot/benchmark.py
dist_doc_DATA += docs/performance.md docs/performance.png

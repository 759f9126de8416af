libprogram_la_SOURCES += src/app/bench/bench.c src/app/bench/bench.h src/app/bench/forces.c \
	src/app/bench/jobs.c src/app/bench/measure.c src/app/bench/points.c src/app/bench/print.c \
	src/app/bench/tables.c

libcore_la_SOURCES += src/lib/fit/combs.c src/lib/fit/combs.h src/lib/fit/fit.c src/lib/fit/fit.h \
	src/lib/fit/halo.c src/lib/fit/halo.h src/lib/fit/line.c src/lib/fit/line.h \
	src/lib/fit/mixture.c src/lib/fit/mixture.h src/lib/fit/noise.c src/lib/fit/noise.h \
	src/lib/fit/nonnegative.c src/lib/fit/nonnegative.h src/lib/fit/peaks.c src/lib/fit/peaks.h \
	src/lib/fit/plane.c src/lib/fit/plane.h src/lib/fit/quality.c src/lib/fit/quality.h \
	src/lib/fit/samples.c src/lib/fit/samples.h src/lib/fit/scratch.c src/lib/fit/scratch.h \
	src/lib/fit/shapes.c src/lib/fit/shapes.h src/lib/fit/weights.c \
	src/lib/fit/weights.h src/lib/fit/positive.c src/lib/fit/positive.h

libcore_la_SOURCES += src/lib/analysis/extrema.c src/lib/analysis/extrema.h

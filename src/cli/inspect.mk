# Commands that read a result: info, export and plot.
libprogram_la_SOURCES += src/cli/extrema.c src/cli/extrema.h src/cli/json.c src/cli/json.h

check_PROGRAMS += tests/unit/test_json

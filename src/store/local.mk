# Tiles, result files, `etawake run` and `etawake merge`.
libprogram_la_SOURCES += src/cli/options.c src/cli/options.h

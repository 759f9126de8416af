# Tiles, result files, `etawake run` and `etawake merge`.
libprogram_la_SOURCES += src/cli/options.c src/cli/options.h
libprogram_la_SOURCES += src/store/hdf.c src/store/hdf.h src/store/reader.c src/store/reader.h \
	src/store/report.c src/store/report.h

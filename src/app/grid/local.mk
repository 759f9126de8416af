libreader_la_SOURCES += src/app/grid/datasets.c src/app/grid/datasets.h \
	src/app/grid/error_stats.c src/app/grid/error_stats.h src/app/grid/geometry.c \
	src/app/grid/geometry.h src/app/grid/layout.c src/app/grid/layout.h

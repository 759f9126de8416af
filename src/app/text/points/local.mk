libreader_la_SOURCES += src/app/text/points/columns.c src/app/text/points/header.c \
	src/app/text/points/header.h src/app/text/points/ignored.c src/app/text/points/points.c \
	src/app/text/points/points.h src/app/text/points/preamble.c src/app/text/points/row.c \
	src/app/text/points/row.h src/app/text/points/table.h src/app/text/points/unit.c \
	src/app/text/points/unit.h

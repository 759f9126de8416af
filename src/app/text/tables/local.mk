libreader_la_SOURCES += src/app/text/tables/cells.c src/app/text/tables/columns.c \
	src/app/text/tables/distribution.c src/app/text/tables/distribution.h \
	src/app/text/tables/header.c src/app/text/tables/header.h src/app/text/tables/ignored.c \
	src/app/text/tables/meanings.c src/app/text/tables/meanings.h \
	src/app/text/tables/points.c src/app/text/tables/points.h src/app/text/tables/preamble.c \
	src/app/text/tables/quantity.c src/app/text/tables/quantity.h src/app/text/tables/row.c \
	src/app/text/tables/row.h src/app/text/tables/table.h src/app/text/tables/unit.c \
	src/app/text/tables/unit.h

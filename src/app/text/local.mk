libreader_la_SOURCES += src/app/text/diagnostics.c src/app/text/diagnostics.h \
	src/app/text/items.h src/app/text/namelist.c src/app/text/namelist.h src/app/text/number.c \
	src/app/text/number.h src/app/text/scanner.c src/app/text/scanner.h

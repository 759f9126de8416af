libreader_la_SOURCES += src/app/deck/advice.h src/app/deck/assign.c src/app/deck/bind.c \
	src/app/deck/files.c src/app/deck/fingerprint.c src/app/deck/free_text.c src/app/deck/keys.c \
	src/app/deck/keys.h src/app/deck/listing.c src/app/deck/load.c src/app/deck/load.h \
	src/app/deck/override.c src/app/deck/problem.c src/app/deck/problem.h \
	src/app/deck/quantities.c src/app/deck/quantities.h src/app/deck/reader.h \
	src/app/deck/tables.c src/app/deck/tables.h \
	src/app/deck/unit_advice.c src/app/deck/unit_names.c src/app/deck/unit_names.h \
	src/app/deck/value_advice.c src/app/deck/write.c

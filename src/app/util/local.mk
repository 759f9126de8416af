libreader_la_SOURCES += src/app/util/arena.c src/app/util/arena.h src/app/util/checksum.c \
	src/app/util/checksum.h src/app/util/disk.c src/app/util/disk.h \
	src/app/util/json.c src/app/util/json.h src/app/util/log.c \
	src/app/util/log.h src/app/util/path.c src/app/util/path.h src/app/util/status.h \
	src/app/util/phase.c src/app/util/phase.h \
	src/app/util/stop.c src/app/util/stop.h src/app/util/text.c src/app/util/text.h \
	src/app/util/timer_thread.c src/app/util/timer_thread.h
libprogram_la_SOURCES += src/app/util/advice.c src/app/util/advice.h
libreader_la_SOURCES += src/app/util/host.c src/app/util/host.h src/app/util/temporary.c \
	src/app/util/temporary.h

# Helpers that hold no state and know no plasma. The library and its clients each link them.
noinst_LTLIBRARIES += libcommon.la
libcommon_la_SOURCES = src/common/checksum.h src/common/degrees.h \
	 src/common/format.c src/common/format.h \
	src/common/si.h src/common/words.c src/common/words.h

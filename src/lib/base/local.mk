libcore_la_SOURCES += src/lib/base/abi_struct.c src/lib/base/abi_struct.h \
	src/lib/base/constants.h src/lib/base/failure.c src/lib/base/failure.h \
	src/lib/base/float_state.c src/lib/base/float_state.h src/lib/base/isa.c src/lib/base/isa.h \
	src/lib/base/team.c src/lib/base/team.h src/lib/base/vector3.h \
	src/lib/base/work.h
libcore_la_SOURCES += src/lib/base/bunch.h

# The one list of models.
model_sources = \
	src/lib/models/maxwellian.c \
	src/lib/models/static.c \
	src/lib/models/lorentzian.c \
	src/lib/models/kappa.c \
	src/lib/models/field_driven.c \
	src/lib/models/custom.c \
	src/lib/models/fermi.c \
	src/lib/models/tabulated.c

libcore_la_SOURCES += src/lib/models/batch.h src/lib/models/flights.c src/lib/models/flights.h \
	src/lib/models/model.c src/lib/models/model.h src/lib/models/shell.c src/lib/models/shell.h
kernel_sources += $(model_sources) src/lib/models/list.c src/lib/models/response.h \
	src/lib/models/fermi_table.h src/lib/models/gyration.c src/lib/models/gyration.h \
	src/lib/models/gyration_folded.c src/lib/models/gyration_peaks.c \
	src/lib/models/gyration_table.h

BUILT_SOURCES += model_list.h
CLEANFILES += model_list.h
model_list.h: Makefile
	$(AM_V_GEN)printf '%s\n' $(model_sources) | sed 's|.*/\(.*\)\.c|MODEL(\1)|' >$@

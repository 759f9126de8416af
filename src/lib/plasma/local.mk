libcore_la_SOURCES += src/lib/plasma/cold.c src/lib/plasma/cold.h \
	src/lib/plasma/dielectric.c src/lib/plasma/dielectric.h \
	src/lib/plasma/direction.h src/lib/plasma/drag.c src/lib/plasma/harmonics.c \
	src/lib/plasma/harmonics.h src/lib/plasma/marginal_modes.c \
	src/lib/plasma/nyquist.c src/lib/plasma/nyquist.h src/lib/plasma/penrose.c \
	src/lib/plasma/plasma.c src/lib/plasma/plasma.h src/lib/plasma/response_table.c \
	src/lib/plasma/response_table.h src/lib/plasma/scales.c src/lib/plasma/scales.h \
	src/lib/plasma/stability.c src/lib/plasma/stability.h src/lib/plasma/drag.h \
	src/lib/plasma/marks.c src/lib/plasma/marks.h src/lib/plasma/penrose_sphere.c \
	src/lib/plasma/symmetry.c src/lib/plasma/symmetry.h
libcore_la_SOURCES += src/lib/plasma/growing_wave.c src/lib/plasma/growing_wave.h \
	src/lib/plasma/growth_text.c src/lib/plasma/growth_text.h src/lib/plasma/penrose_custom.c \
	src/lib/plasma/response_curve.c src/lib/plasma/response_curve.h
libcore_la_SOURCES += src/lib/plasma/accepted_growth.c src/lib/plasma/accepted_growth.h
libcore_la_SOURCES += src/lib/plasma/field_modes.c src/lib/plasma/streams.c src/lib/plasma/streams.h
libcore_la_SOURCES += src/lib/plasma/field_samples.c src/lib/plasma/field_samples.h
libcore_la_SOURCES += src/lib/plasma/drag_part.h src/lib/plasma/drag_task.h \
	src/lib/plasma/drag_wavenumbers.c \
	src/lib/plasma/drag_integrand.c src/lib/plasma/bunch_ring.c src/lib/plasma/bunch_ring.h
libcore_la_SOURCES += src/lib/plasma/encounters.c src/lib/plasma/encounters.h
kernel_sources += src/lib/plasma/dielectric_kernel.c
libcore_la_SOURCES += src/lib/plasma/state.c src/lib/plasma/state.h
libcore_la_SOURCES += src/lib/plasma/space_response.c src/lib/plasma/space_response.h

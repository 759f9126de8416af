libcore_la_SOURCES += src/lib/analysis/extrema.c src/lib/analysis/extrema.h \
	src/lib/analysis/field_points.c src/lib/analysis/field_points.h src/lib/analysis/forces.c \
	src/lib/analysis/forces.h src/lib/analysis/point_wake.c src/lib/analysis/table.c \
	src/lib/analysis/table.h src/lib/analysis/table_cell.c src/lib/analysis/table_cell.h \
	src/lib/analysis/table_forces.c src/lib/analysis/drag.c
libcore_la_SOURCES += src/lib/analysis/drag.h src/lib/analysis/stopping.c \
	src/lib/analysis/stopping.h src/lib/analysis/close_collisions.c \
	src/lib/analysis/close_collisions.h src/lib/analysis/drag_doubts.c \
	src/lib/analysis/drag_doubts.h src/lib/analysis/dense_cloud.c src/lib/analysis/dense_cloud.h
libcore_la_SOURCES += src/lib/analysis/range.c src/lib/analysis/range.h
libcore_la_SOURCES += src/lib/analysis/modes.c src/lib/analysis/modes.h src/lib/analysis/rays.c \
	src/lib/analysis/rays.h src/lib/analysis/ripples.c src/lib/analysis/ripples.h
kernel_sources += src/lib/analysis/table_kernel.c
libcore_la_SOURCES += src/lib/analysis/fit_effect.c src/lib/analysis/fit_effect.h
libcore_la_SOURCES += src/lib/analysis/charging.c src/lib/analysis/charging.h \
	src/lib/analysis/collection.c src/lib/analysis/collection.h src/lib/analysis/gas.c \
	src/lib/analysis/gas.h

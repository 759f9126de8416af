libcore_la_SOURCES += src/lib/analysis/extrema.c src/lib/analysis/extrema.h \
	src/lib/analysis/field_points.c src/lib/analysis/field_points.h src/lib/analysis/forces.c \
	src/lib/analysis/forces.h src/lib/analysis/point_wake.c src/lib/analysis/table.c \
	src/lib/analysis/table.h src/lib/analysis/table_cell.c src/lib/analysis/table_cell.h \
	src/lib/analysis/table_forces.c src/lib/analysis/drag.c
kernel_sources += src/lib/analysis/table_kernel.c

libcore_la_SOURCES += src/lib/dynamics/cutoff_loss.c src/lib/dynamics/cutoff_loss.h \
	src/lib/dynamics/field_points.c src/lib/dynamics/field_points.h src/lib/dynamics/forces.c \
	src/lib/dynamics/force_sum.c src/lib/dynamics/force_sum.h src/lib/dynamics/neighbours.c \
	src/lib/dynamics/neighbours.h src/lib/dynamics/pair_kernel.h src/lib/dynamics/pair_solver.c \
	src/lib/dynamics/pair_solver.h src/lib/dynamics/pair_walk.c src/lib/dynamics/pair_walk.h \
	src/lib/dynamics/point_wake.c
libcore_la_SOURCES += src/lib/dynamics/table.c src/lib/dynamics/table.h \
	src/lib/dynamics/table_bytes.c src/lib/dynamics/table_cell.h \
	src/lib/dynamics/table_fit.c src/lib/dynamics/table_fit.h src/lib/dynamics/table_growth.c \
	src/lib/dynamics/table_growth.h src/lib/dynamics/table_making.c src/lib/dynamics/table_pairs.c \
	src/lib/dynamics/table_samples.c src/lib/dynamics/table_samples.h
kernel_sources += src/lib/dynamics/pair_kernel.c
libcore_la_SOURCES += src/lib/dynamics/crystal.c src/lib/dynamics/crystal.h \
	src/lib/dynamics/crystal_growth.c src/lib/dynamics/gradient.c src/lib/dynamics/gradient.h \
	src/lib/dynamics/lattice_terms.c src/lib/dynamics/lattice_terms.h \
	src/lib/dynamics/zone_search.c src/lib/dynamics/zone_search.h

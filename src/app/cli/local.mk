etawake_SOURCES = src/app/cli/main.c
libprogram_la_SOURCES += src/app/cli/bench.c src/app/cli/check.c src/app/cli/commands.h \
	src/app/cli/export.c src/app/cli/info.c src/app/cli/merge.c src/app/cli/options.c \
	src/app/cli/options.h src/app/cli/plot.c src/app/cli/run.c src/app/cli/submit.c \
	src/app/cli/table.c

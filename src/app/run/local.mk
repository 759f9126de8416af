libreader_la_SOURCES += src/app/run/allocation.c src/app/run/allocation.h \
	src/app/run/launch.c src/app/run/launch.h src/app/run/slurm_task.c src/app/run/slurm_task.h
libprogram_la_SOURCES += src/app/run/attempt.c src/app/run/attempt.h src/app/run/estimate.c \
	src/app/run/estimate.h src/app/run/messages.c src/app/run/messages.h src/app/run/options.h \
	src/app/run/other_ranks.c src/app/run/other_ranks.h src/app/run/rehearse.c \
	src/app/run/rehearse.h src/app/run/run_deck.c src/app/run/run_deck.h src/app/run/run_merge.c \
	src/app/run/run_problem.c src/app/run/run_problem.h src/app/run/sweep.c src/app/run/sweep.h \
	src/app/run/headway.c src/app/run/headway.h src/app/run/sweep_gather.c src/app/run/sweep_run.c \
	src/app/run/sweep_gridless.c src/app/run/sweep_price.c src/app/run/sweep_price.h

# Sweeps, `etawake table` and `etawake submit`.
libprogram_la_SOURCES += \
	src/app/store/overwrite.c src/app/store/overwrite.h src/app/run/rehearse.c src/app/run/rehearse.h \
	src/app/slurm/submit.c src/app/slurm/submit.h \
	src/app/slurm/folder.c src/app/slurm/script.c src/app/slurm/sbatch.c \
	src/app/run/sweep.c src/app/run/sweep.h src/app/run/sweep_gather.c src/app/run/sweep_run.c \
	src/app/store/sweep_table.c src/app/store/sweep_table.h src/app/cli/table.c

# The Slurm templates are built into the program, each as an array of its lines.
slurm_templates = scripts/queue/slurm-tasks.sh scripts/queue/slurm-merge.sh \
	scripts/queue/slurm-table.sh
EXTRA_DIST += $(slurm_templates)
BUILT_SOURCES += queue_templates.h
CLEANFILES += queue_templates.h
src/app/slurm/script.lo: queue_templates.h
queue_templates.h: $(slurm_templates)
	$(AM_V_GEN)for stage in tasks merge table; do \
		echo "static const char *const template_$$stage[] = {"; \
		sed 's/[\\"?]/\\&/g; s/.*/    "&",/' $(srcdir)/scripts/queue/slurm-$$stage.sh || exit; \
		echo "    NULL};"; \
	done >$@.new && mv $@.new $@

dist_doc_DATA += docs/cluster.md

queuedir = $(pkgdatadir)/queue
dist_queue_DATA = scripts/queue/etawake.pbs

python_tests += tests/e2e/test_slurm.py tests/e2e/test_submit.py tests/e2e/test_sweep.py
EXTRA_DIST += tests/e2e/local_slurm.py tests/e2e/queue_tools.py

awc_sources += files('archive.c', 'clock.c', 'context.c', 'fork.c', 'governor.c', 'memory.c', 'parallel.c', 'status.c')

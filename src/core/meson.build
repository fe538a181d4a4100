awc_sources += files('archive.c', 'clock.c', 'context.c', 'fork.c', 'governor.c', 'mail.c', 'memory.c', 'parallel.c', 'ranks.c', 'status.c')

awc_sources += files('archive.c', 'context.c', 'memory.c', 'parallel.c', 'status.c')

awc_sources += files('context.c', 'memory.c', 'parallel.c', 'status.c')

awc_sources += files('filters.c')

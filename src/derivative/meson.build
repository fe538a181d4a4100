awc_sources += files('dense.c', 'filter.c')

awc_sources += files('coupling.c', 'engine.c', 'extent.c', 'request.c', 'subgrid.c', 'weights.c')

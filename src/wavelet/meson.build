awc_sources += files('filters.c', 'plan.c', 'stencil.c')

awc_sources += files('curve.c', 'deal.c', 'exchange.c', 'migrate.c', 'partition.c', 'walk.c')

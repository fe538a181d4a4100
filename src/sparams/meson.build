awc_sources += files('device.c', 'estimate.c', 'handle.c', 'plan.c', 'run.c', 'solve.c', 'sweep.c', 'symmetry.c')

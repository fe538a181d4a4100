awc_sources += files('device.c', 'estimate.c', 'handle.c', 'lines.c', 'plan.c', 'run.c', 'solve.c', 'supermodes.c', 'sweep.c', 'symmetry.c')

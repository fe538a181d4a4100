awc_sources += files('dense.c', 'eigenvalues.c', 'lapack.c', 'mode.c', 'pencil.c', 'poles.c', 'resonance.c', 'stack.c')

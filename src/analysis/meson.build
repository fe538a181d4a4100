awc_sources += files('lapack.c', 'mode.c', 'pencil.c', 'resonance.c', 'stack.c')

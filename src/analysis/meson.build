awc_sources += files(
  'builtin_materials.c',
  'dense.c',
  'effective_index.c',
  'eigenvalues.c',
  'lapack.c',
  'material_fit.c',
  'mode.c',
  'oscillators.c',
  'pencil.c',
  'poles.c',
  'resonance.c',
  'stack.c',
)

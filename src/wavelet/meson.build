awc_sources += files(
  'coefficients.c',
  'evaluate.c',
  'filters.c',
  'gain.c',
  'pipeline.c',
  'plan.c',
  'single.c',
  'stencil.c',
  'step.c',
  'strided.c',
  'transform.c',
)

awc_sources += files(
  'coefficients.c',
  'evaluate.c',
  'filters.c',
  'pipeline.c',
  'plan.c',
  'stencil.c',
  'step.c',
  'strided.c',
  'transform.c',
)

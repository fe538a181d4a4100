awc_sources += files(
  'constraint.c',
  'currents.c',
  'derivatives.c',
  'design.c',
  'mapping.c',
  'pulse.c',
  'region.c',
  'run.c',
  'smoothing.c',
)

awc_sources += files(
  'adapt.c',
  'engine.c',
  'grid.c',
  'initial.c',
  'inspect.c',
  'medium.c',
  'update.c',
)

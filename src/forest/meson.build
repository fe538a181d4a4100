awc_sources += files(
  'balance.c',
  'fold.c',
  'forest.c',
  'halo.c',
  'interpolate.c',
  'map.c',
  'nesting.c',
  'node.c',
  'pool.c',
  'rebuild.c',
  'schedule.c',
  'skew.c',
  'store.c',
  'team.c',
  'wavefront.c',
)
subdir('ranks')

awc_sources += files(
  'algebra.c',
  'bitmap.c',
  'closure.c',
  'rule.c',
  'mask.c',
  'select.c',
  'pyramid.c',
  'sparse.c',
  'transform.c',
  'zone.c',
)

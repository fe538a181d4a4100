awc_sources += files(
  'algebra.c',
  'bitmap.c',
  'closure.c',
  'mask.c',
  'pyramid.c',
  'regrid.c',
  'rule.c',
  'select.c',
  'sparse.c',
  'transform.c',
  'zone.c',
)

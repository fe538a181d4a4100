mask_fixture = files('masks.c') + wavelet_fixture
test_programs += [
  {'name': 'mask', 'sources': files('test_mask.c') + mask_fixture},
  {'name': 'mask-growth', 'sources': files('test_growth.c') + mask_fixture},
  {'name': 'regrid', 'sources': files('test_regrid.c') + mask_fixture, 'isa': true},
  {'name': 'sparse', 'sources': files('test_sparse.c') + mask_fixture, 'isa': true},
]

plain_python = find_program('python3', required: false)
if is_variable('examples') and plain_python.found() and not meson.is_cross_build()
  test(
    'toolbox-examples',
    plain_python,
    args: [files('test_examples.py'), examples['compress'], examples['burgers']],
    suite: 'slow',
    timeout: 300,
  )
endif

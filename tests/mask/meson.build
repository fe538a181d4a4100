mask_fixture = files('masks.c') + wavelet_fixture
test_programs += [
  {'name': 'mask', 'sources': files('test_mask.c') + mask_fixture},
  {'name': 'mask-growth', 'sources': files('test_growth.c') + mask_fixture},
  {'name': 'sparse', 'sources': files('test_sparse.c') + mask_fixture, 'isa': true},
]

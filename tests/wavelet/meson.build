wavelet_fixture = files('fixture.c')
test_programs += [
  {'name': 'plan', 'sources': files('test_plan.c') + wavelet_fixture},
  {'name': 'edges', 'sources': files('test_edges.c') + wavelet_fixture, 'slow': true},
  {'name': 'transform', 'sources': files('test_transform.c') + wavelet_fixture, 'isa': true},
  {'name': 'coefficients', 'sources': files('test_coefficients.c') + wavelet_fixture, 'isa': true},
]

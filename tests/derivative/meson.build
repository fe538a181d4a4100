test_programs += {
  'name': 'derivative',
  'sources': files('test_derivative.c') + wavelet_fixture,
  'isa': true,
}

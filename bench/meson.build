executable('transform', 'transform.c', dependencies: [awc_dep, m_dep])
support = '../examples/support/'
executable(
  'pulse',
  files('pulse.c', support + 'exact.c', support + 'example.c', support + 'options.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: '../examples',
  dependencies: [awc_dep, m_dep],
)
executable(
  'device',
  files('suite/driver.c', 'suite/devices.c', support + 'example.c', support + 'options.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: '../examples',
  dependencies: [awc_dep, m_dep],
)
executable(
  'splitter_matrix',
  files('splitter_matrix.c', 'suite/devices.c', support + 'example.c', support + 'options.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: '../examples',
  dependencies: [awc_dep, m_dep],
)

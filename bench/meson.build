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
executable(
  'gradient',
  files('gradient.c', support + 'example.c', support + 'options.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: '../examples',
  dependencies: [awc_dep, m_dep],
)

# A dense loop gains most from the processor's own vectors, so both sides get them.
tuning = cc.get_supported_arguments('-fopenmp-simd', '-Wno-pass-failed', '-march=native', '-ffp-contract=fast')
foreach name : awc_io_dep.found() ? ['advect', 'acoustic'] : []
  executable(
    'mesh-' + name,
    files('mesh.c', support + 'example.c', support + 'options.c'),
    c_args: [tuning, '-D_XOPEN_SOURCE=700', '-DEXAMPLE="@0@.c"'.format(name)],
    include_directories: '../examples',
    dependencies: [awc_io_dep, m_dep],
  )
endforeach

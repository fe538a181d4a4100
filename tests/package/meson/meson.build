# tests/package/run adds the sources and subprojects/awc.wrap.
project('consumer', 'c')

m_dep = meson.get_compiler('c').find_library('m', required: false)
executable('pulse', 'pulse.c', dependencies: [dependency('awc'), m_dep])
executable('files', 'files.c', dependencies: dependency('awc-io'))

device_support = static_library(
  'device-support',
  files('library.c', 'support.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: [public_include, test_include],
  dependencies: [check_dep],
)
device_dep = declare_dependency(link_with: device_support, dependencies: awc_internal_dep)

test_programs += {'name': 'devices', 'sources': files('test_devices.c'), 'dependencies': device_dep, 'isa': true}
test_programs += {
  'name': 'bloch',
  'sources': files('test_bloch.c', '../robustness/tape.c'),
  'dependencies': device_dep,
  'slow': true,
}
foreach name : ['bands', 'gratings', 'ring', 'guide', 'interfaces', 'ports', 'plane_wave', 'scattering', 'conductors', 'fresnel', 'materials', 'media', 'mixtures', 'sources', 'surfaces', 'subgrids', 'far_field', 'monitors', 'warnings']
  test_programs += {
    'name': name,
    'sources': files('test_' + name + '.c'),
    'dependencies': device_dep,
    'slow': true,
  }
endforeach
test_programs += {
  'name': 'ringdown',
  'sources': files('test_ringdown.c', '../robustness/tape.c'),
  'dependencies': device_dep,
  'slow': true,
}
test_programs += {
  'name': 'hosts',
  'sources': files('test_hosts.c', '../robustness/tape.c'),
  'dependencies': device_dep,
  'slow': true,
}
test_programs += {
  'name': 'beams',
  'sources': files('test_beams.c', '../robustness/tape.c'),
  'dependencies': device_dep,
  'slow': true,
}

examples_python = find_program('python3', required: false)
if is_variable('examples') and 'ring' in examples and lapack_dep.found() and examples_python.found() and not meson.is_cross_build()
  test(
    'device-examples',
    examples_python,
    args: [files('test_examples.py'), meson.project_build_root() / 'examples'],
    depends: [examples['ring'], examples['microring'], examples['long_guide'], examples['bands'], examples['grating'], examples['antenna']],
    env: test_env + {'OMP_NUM_THREADS': '1', 'HAVE_PNG': png_dep.found().to_string()},
    suite: ['slow', 'long'],
    timeout: 300,
  )
endif

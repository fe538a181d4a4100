device_support = static_library(
  'device-support',
  files('support.c'),
  c_args: '-D_XOPEN_SOURCE=700',
  include_directories: [public_include, test_include],
  dependencies: [check_dep],
)
device_dep = declare_dependency(link_with: device_support, dependencies: awc_internal_dep)

test_programs += {'name': 'devices', 'sources': files('test_devices.c'), 'dependencies': device_dep, 'isa': true}
foreach name : ['ring', 'guide', 'scattering', 'fresnel', 'media', 'sources', 'monitors']
  test_programs += {
    'name': name,
    'sources': files('test_' + name + '.c'),
    'dependencies': device_dep,
    'slow': true,
  }
endforeach

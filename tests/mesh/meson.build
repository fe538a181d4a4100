mesh_fixture = files('meshes.c')
test_programs += [
  {'name': 'mesh-halos', 'sources': files('test_halos.c') + mesh_fixture, 'slow': true},
  {'name': 'mesh-operators', 'sources': files('test_operators.c') + mesh_fixture, 'isa': true},
  {'name': 'mesh-life', 'sources': files('test_life.c') + mesh_fixture},
  {'name': 'mesh-schedule', 'sources': files('test_schedule.c') + mesh_fixture},
]
if awc_io_dep.found()
  test_programs += {'name': 'mesh-files', 'sources': files('test_files.c') + mesh_fixture, 'dependencies': io_support}
endif

if is_variable('numpy_python') and is_variable('examples')
  test(
    'mesh-examples',
    numpy_python,
    args: [files('test_examples.py'), examples['advect'], examples['acoustic']],
    suite: ['slow', 'long'],
    env: python_env,
    timeout: 300,
  )
endif

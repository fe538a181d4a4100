mesh_fixture = files('meshes.c')
test_programs += [
  {'name': 'mesh-halos', 'sources': files('test_halos.c') + mesh_fixture, 'slow': true},
  {'name': 'mesh-operators', 'sources': files('test_operators.c') + mesh_fixture, 'isa': true},
  {'name': 'mesh-life', 'sources': files('test_life.c') + mesh_fixture},
]

if is_variable('numpy_python') and is_variable('examples')
  test(
    'mesh-examples',
    numpy_python,
    args: [files('test_examples.py'), examples['advect'], examples['acoustic']],
    suite: 'slow',
    env: python_env,
    timeout: 300,
  )
endif

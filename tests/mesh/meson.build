mesh_fixture = files('meshes.c')
test_programs += [
  {'name': 'mesh-halos', 'sources': files('test_halos.c') + mesh_fixture, 'slow': true},
]

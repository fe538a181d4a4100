foreach name : ['exact', 'promise', 'control']
  test_programs += {
    'name': 'sparams-' + name,
    'sources': files('devices.c', 'test_' + name + '.c'),
    'slow': true,
  }
endforeach
test_programs += {'name': 'sparams-input', 'sources': files('devices.c', 'test_input.c')}
test_programs += {'name': 'sparams-estimate', 'sources': files('test_estimate.c')}

foreach name : ['scheme', 'adaptive']
  test_programs += {'name': name, 'sources': files('test_' + name + '.c', 'pulses.c'), 'isa': true}
endforeach
foreach name : ['paper', 'promise', 'long_runs']
  test_programs += {'name': name, 'sources': files('test_' + name + '.c', 'pulses.c'), 'slow': true}
endforeach

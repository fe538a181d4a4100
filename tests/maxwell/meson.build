foreach name : ['scheme', 'adaptive']
  test_programs += {'name': name, 'sources': files('test_' + name + '.c', 'pulses.c'), 'isa': true}
endforeach
test_programs += {'name': 'frontier', 'sources': files('test_frontier.c'), 'slow': true}
foreach name : ['paper', 'promise', 'long_runs']
  test_programs += {'name': name, 'sources': files('test_' + name + '.c', 'pulses.c'), 'slow': true}
endforeach

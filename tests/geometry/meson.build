foreach name : ['shapes', 'smoothing', 'scene', 'port_search']
  test_programs += {'name': name, 'sources': files('support.c', 'test_' + name + '.c')}
endforeach

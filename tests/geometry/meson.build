foreach name : ['shapes', 'smoothing', 'scene']
  test_programs += {'name': name, 'sources': files('support.c', 'test_' + name + '.c')}
endforeach

test_programs += {'name': 'design', 'sources': files('test_design.c')}
test_programs += {
  'name': 'adjoint-input',
  'sources': files('problems.c', 'test_input.c', '../robustness/tape.c'),
}
test_programs += {'name': 'adjoint', 'sources': files('problems.c', 'test_gradients.c'), 'slow': true}

points_fixture = files('runs.c')
test_programs += [
  {'name': 'points', 'sources': files('test_points.c') + points_fixture, 'isa': true},
  {'name': 'points-limits', 'sources': files('test_limits.c', '../robustness/tape.c') + points_fixture},
  {'name': 'points-study', 'sources': files('test_study.c') + points_fixture, 'slow': true},
  {'name': 'points-devices', 'sources': files('test_devices.c') + points_fixture, 'slow': true},
]

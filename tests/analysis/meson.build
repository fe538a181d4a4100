test_programs += {'name': 'mode', 'sources': files('test_mode.c')}
test_programs += {'name': 'resonance', 'sources': files('test_resonance.c')}
test_programs += {'name': 'material-fit', 'sources': files('test_material_fit.c')}

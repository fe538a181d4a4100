if not is_variable('pytest_env')
  subdir_done()
endif

# Random cases against independent answers. CASES in the environment sets how many.
foreach name : ['layers', 'surfaces']
  test('hunt-' + name, package_python, args: ['-m', 'pytest', '-qs', '-p', 'no:cacheprovider', files('test_' + name + '.py')],
       suite: 'long', env: pytest_env, timeout: 1200, priority: 1)
endforeach

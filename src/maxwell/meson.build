subdir('points')

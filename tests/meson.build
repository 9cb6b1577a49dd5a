# The work is done in the libraries, and optimising the tests would double a clean build's time.
test_options = ['optimization=0']

subdir('support')
subdir('codec')
subdir('mesh2d')
subdir('face')
subdir('tracker')
subdir('gst')
subdir('tools')
subdir('calls')
subdir('speech')
subdir('install')
subdir('formats')
subdir('fuzz')
subdir('docs')

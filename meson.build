project('gst-snhc', 'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'warning_level=2', 'buildtype=release', 'b_ndebug=if-release'])

cpp = meson.get_compiler('cpp')
# No fused multiply-add: the same input must give the same stream whichever vector code runs.
add_project_arguments(
  cpp.get_supported_arguments('-Wshadow', '-ffp-contract=off', '-fno-math-errno',
                              '-fno-trapping-math', '-Wno-psabi'),
  language: 'cpp')
add_project_link_arguments('-Wl,-z,relro,-z,now', language: 'cpp')

root_include = include_directories('.')
eigen_dep = dependency('eigen3', include_type: 'system')

# Each folder may use those before it. Only gst/ and tools/ are given GStreamer's headers.
layers = ['include', 'codec', 'mesh2d', 'face', 'tracker', 'gst', 'tools']
layer_rules = []
lower_layers = []
foreach layer : layers
  layer_rules += layer + '=' + ','.join(lower_layers)
  lower_layers += layer
endforeach
custom_target('layers', output: 'layers.stamp', build_by_default: true, build_always_stale: true,
  command: [find_program('python3'), files('scripts/check_layers.py'), '@SOURCE_ROOT@', '@OUTPUT@',
            layer_rules])

subdir('include')
subdir('codec')
subdir('mesh2d')
subdir('face')
subdir('tracker')
subdir('gst')
subdir('tools')
subdir('install')

gtest_dep = dependency('gtest_main', required: get_option('tests'), include_type: 'system')
if gtest_dep.found()
  subdir('examples')
  subdir('tests')
endif

formats_test_sources = files(
  'frozen_test.cpp',
  'limits_test.cpp',
  'newer_version_test.cpp',
)
test('formats', executable('formats-tests', formats_test_sources, override_options: test_options,
                           cpp_pch: '../../pch/face_tests.h',
                           cpp_args: '-DSNHC_FROZEN="@0@"'.format(meson.current_source_dir() / 'data'),
                           dependencies: [test_support_dep, glue_dep]),
     protocol: 'gtest', timeout: 300)

# For `./run bench --scaling`.
executable('format-scaling', 'scaling_bench.cpp', override_options: test_options,
           cpp_pch: '../../pch/geometry.h', dependencies: tracker_dep)

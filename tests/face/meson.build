face_test_sources = files(
  'animation_tables_test.cpp',
  'face_definition_test.cpp',
  'builtin_head_test.cpp',
  'adaptation_test.cpp',
  'face_renderer_test.cpp',
  'head_test.cpp',
  'model_file_test.cpp',
  'muscle_test.cpp',
  'model_formats_test.cpp',
  'spline_surface_test.cpp',
  'subdivision_test.cpp',
  'unit_text_test.cpp',
  'volume_test.cpp',
)
test('face', executable('face-tests', face_test_sources, override_options: test_options,
                        cpp_args: '-DSNHC_TEST_DATA="@0@"'.format(meson.current_source_dir() / 'data'),
                        dependencies: [face_dep, test_support_dep]),
     protocol: 'gtest', timeout: 300)

mesh2d_test_sources = files(
  'canvas_test.cpp',
  'mesh_buffer_test.cpp',
  'mesh_coding_test.cpp',
  'mesh_overlay_test.cpp',
  'mesh_painter_test.cpp',
  'mesh_renderer_test.cpp',
  'mesh_text_test.cpp',
  'resample_test.cpp',
  'sheer_painter_test.cpp',
  'track_index_test.cpp',
  'triangulation_test.cpp',
)
test('mesh2d', executable('mesh2d-tests', mesh2d_test_sources, override_options: test_options,
                          cpp_pch: '../../pch/plain_tests.h',
                         dependencies: [mesh2d_dep, gtest_dep]),
     protocol: 'gtest', timeout: 300)

tracker_test_sources = files(
  'attention_ops_test.cpp',
  'calibration_test.cpp',
  'crop_sampler_test.cpp',
  'dense_fit_test.cpp',
  'face_tracker_test.cpp',
  'hard_faces_test.cpp',
  'landmark_tracker_test.cpp',
  'mesh_design_test.cpp',
  'mesh_tracker_test.cpp',
  'model_head_test.cpp',
  'region_test.cpp',
  'retoucher_test.cpp',
  'tflite_model_test.cpp',
  'volume_tracker_test.cpp',
)
test('tracker', executable('tracker-tests', tracker_test_sources, override_options: test_options,
                           cpp_pch: '../../pch/face_tests.h',
                           cpp_args: '-DSNHC_SHARED_HEADS="@0@"'.format(
                             meson.project_source_root() / '..' / 'shared' / 'data' / 'heads'),
                           dependencies: [tracker_dep, test_support_dep]),
     protocol: 'gtest', timeout: 300)

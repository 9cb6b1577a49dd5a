gst_test_sources = files(
  'fapdec_test.cpp',
  'fapenc_test.cpp',
  'faprender_test.cpp',
  'faptextdec_test.cpp',
  'faptextenc_test.cpp',
  'faptrack_test.cpp',
  'harness.cpp',
  'iso_test.cpp',
  'life_test.cpp',
  'pipeline.cpp',
  'playback_test.cpp',
  'recipes_test.cpp',
  'snhcparse_test.cpp',
  'without_model_test.cpp',
)
gst_tests = executable('gst-tests', gst_test_sources,
  cpp_args: ['-DSNHC_PLUGIN="@0@"'.format(plugin.full_path()),
             '-DSNHC_RECIPES="@0@"'.format(meson.project_source_root() / 'docs' / 'recipes.md'),
             '-DSNHC_SHARED_FOLDER="@0@"'.format(meson.project_source_root() / '..' / 'shared'),
             '-DSNHC_SAMPLE_MOVIE="@0@"'.format(sample_movie)],
  override_options: test_options,
  dependencies: [test_support_dep, gst_video_dep,
                 dependency('gstreamer-check-1.0', include_type: 'system')])
test('gst', gst_tests, args: '--gtest_filter=-WithoutModel.*', depends: plugin, protocol: 'gtest',
     timeout: 600)
test('gst-without-model', gst_tests, args: '--gtest_filter=WithoutModel.*',
     env: {'SNHC_LANDMARK_MODEL': '/nowhere/model.data'}, depends: plugin, protocol: 'gtest',
     timeout: 300)

speech_test_sources = files(
  'bookmark_track_test.cpp',
  'given_times_test.cpp',
  'script_test.cpp',
)
speech_test_arguments = []
speech_test_libraries = []
if espeak_dep.found()
  speech_test_sources += files(
    '../gst/harness.cpp',
    '../gst/pipeline.cpp',
    '../tools/command_fixture.cpp',
    'fapspeak_test.cpp',
    'say_test.cpp',
  )
  speech_test_libraries = [synthesiser_lib]
  speech_test_arguments = [
    '-DSNHC_COMMAND="@0@"'.format(snhc_command.full_path()),
    '-DSNHC_DOCS="@0@"'.format(meson.project_source_root() / 'docs'),
    '-DSNHC_LIBEXEC_FROM_PLUGINS="@0@"'.format(voice_dir_from_plugins),
    '-DSNHC_PLUGIN="@0@"'.format(plugin.full_path()),
    '-DSNHC_PLUGINS_FROM_BINDIR="@0@"'.format(plugins_from_bindir),
    '-DSNHC_SPEECH_PLUGIN="@0@"'.format(speech_plugin.full_path()),
    '-DSNHC_VOICE="@0@"'.format(voice_program.full_path()),
  ]
else
  speech_test_sources += files('without_speech_test.cpp')
endif
speech_tests = executable('speech-tests', speech_test_sources,
  cpp_pch: '../../pch/plain_tests.h',
  cpp_args: speech_test_arguments,
  override_options: test_options,
  link_with: speech_test_libraries,
  dependencies: [test_support_dep, gst_video_dep, json_dep,
                 dependency('gstreamer-check-1.0', include_type: 'system')])
test('speech', speech_tests, depends: [snhc_command, plugin] + speech_targets, protocol: 'gtest',
     timeout: 600)

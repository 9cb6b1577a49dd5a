tools_test_sources = files(
  'adapt_test.cpp',
  'command_fixture.cpp',
  'convert_test.cpp',
  'deform_test.cpp',
  'glb_test.cpp',
  'meet_test.cpp',
  'mesh_verbs_test.cpp',
  'psnr_test.cpp',
  'refusal_test.cpp',
  'scripts_test.cpp',
  'search_test.cpp',
  'tables_test.cpp',
  'verbs_test.cpp',
)
tools_tests = executable('tools-tests', tools_test_sources,
  cpp_pch: '../../pch/plain_tests.h',
  cpp_args: ['-DSNHC_COMMAND="@0@"'.format(snhc_command.full_path()),
             '-DSNHC_PLUGIN="@0@"'.format(plugin.full_path()),
             '-DSNHC_PLUGINS_FROM_BINDIR="@0@"'.format(plugins_from_bindir),
             '-DSNHC_SOURCE_DIR="@0@"'.format(meson.project_source_root())],
  override_options: test_options,  
  link_with: psnr_lib, dependencies: [test_support_dep, dependency('nlohmann_json')])
test('tools', tools_tests, depends: [snhc_command, plugin], protocol: 'gtest', timeout: 600)

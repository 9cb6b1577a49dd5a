install_python = find_program('/usr/bin/python3', 'python3', required: false)
if install_python.found()
  test('inspection', install_python, args: ['-B', files('inspection_test.py')],
       env: {'GST_PLUGIN_PATH': plugin_dir, 'PYTHONPATH': meson.project_source_root() / 'scripts',
             'GST_PLUGIN_SYSTEM_PATH': '', 'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
             'SNHC_HAS_SPEECH': espeak_dep.found().to_string()},
       depends: [plugin] + speech_targets, timeout: 300)
endif

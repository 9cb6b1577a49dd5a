install_python = find_program('/usr/bin/python3', 'python3', required: false)
if install_python.found()
  install_env = {
    'PYTHONPATH': meson.project_source_root() / 'scripts',
    'SNHC_HAS_SPEECH': espeak_dep.found().to_string(),
  }
  test('inspection', install_python, args: ['-B', files('inspection_test.py')],
       env: install_env + {'GST_PLUGIN_PATH': plugin_dir, 'GST_PLUGIN_SYSTEM_PATH': '',
                           'GST_REGISTRY': meson.current_build_dir() / 'registry.bin'},
       depends: [plugin] + speech_targets, timeout: 300)
  test('install', install_python, args: ['-B', files('install_test.py')],
       env: install_env + {'SNHC_BUILD': meson.project_build_root()},
       depends: [snhc_command, plugin, command_help] + speech_targets, timeout: 600)
  test('without-model', install_python, args: ['-B', files('without_model_test.py')],
       env: install_env + {'GST_PLUGIN_PATH': plugin_dir, 'SNHC_COMMAND': snhc_command.full_path(),
                           'SNHC_LANDMARK_MODEL': '/nowhere/model.data'},
       depends: [snhc_command, plugin] + speech_targets, timeout: 600)
endif

# Debian's bindings are for the system's Python.
calls_python = find_program('/usr/bin/python3', 'python3', required: false)
if calls_python.found()
  test('calls', calls_python, args: ['-B', files('calls_test.py')],
       env: {'GST_PLUGIN_PATH': plugin_dir, 'PYTHONPATH': meson.project_source_root() / 'scripts'},
       depends: plugin, timeout: 600)
endif

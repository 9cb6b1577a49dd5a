# What is installed beside the programs, the header and the model.

doc_dir = get_option('datadir') / 'doc' / meson.project_name()
install_data('../LICENSE', '../NOTICE', '../README.md', install_dir: doc_dir)
install_subdir('../licenses', install_dir: doc_dir)
install_subdir('../docs', install_dir: doc_dir)
install_subdir('../examples', install_dir: doc_dir, exclude_files: 'meson.build',
               exclude_directories: '__pycache__')
install_data('../docs/images/face-template.png',
             install_dir: get_option('datadir') / meson.project_name())

command_help = []
if meson.can_run_host_binaries()
  command_help = custom_target('command-help',
    output: ['snhc.1', 'snhc.bash', '_snhc'],
    command: [find_program('python3'), '-B', files('../scripts/command_help.py'), snhc_command,
              '@OUTPUT@'],
    depends: [plugin] + speech_targets,
    install: true,
    install_dir: [get_option('mandir') / 'man1',
                  get_option('datadir') / 'bash-completion' / 'completions',
                  get_option('datadir') / 'zsh' / 'site-functions'])
endif

# All that is installed, without the tests and the tools that learn tables.
alias_target('product', [snhc_command, plugin, command_help] + speech_targets)

# GStreamer scans its own folder and one in the user's home. The two usual prefixes that it would
# miss get links from there.
installed_plugins = get_option('prefix') / get_option('libdir') / 'gstreamer-1.0'
scanned_plugins = gst_dep.get_variable('pluginsdir')
if get_option('prefix').endswith('/.local')
  scanned_plugins = get_option('prefix') / 'share' / 'gstreamer-1.0' / 'plugins'
endif
if installed_plugins != scanned_plugins
  if get_option('prefix') == '/usr/local' or get_option('prefix').endswith('/.local')
    foreach name : ['libgstsnhc.so'] + (espeak_dep.found() ? ['libgstsnhcspeech.so'] : [])
      install_symlink(name, install_dir: scanned_plugins, pointing_to: installed_plugins / name)
    endforeach
  else
    message('Once installed, GStreamer will need GST_PLUGIN_PATH=' + installed_plugins)
  endif
endif

command_sources = files(
  'cli/culprit.cpp',
  'cli/element_options.cpp',
  'cli/interrupt.cpp',
  'cli/output_file.cpp',
  'cli/progress.cpp',
  'cli/track_report.cpp',
  'main.cpp',
  'measure/frame_pairs.cpp',
  'measure/pair_view.cpp',
  'measure/quality_meter.cpp',
  'media/conversion_losses.cpp',
  'media/demuxer.cpp',
  'media/frame_reader.cpp',
  'media/input_check.cpp',
  'media/media.cpp',
  'media/mesh_reader.cpp',
  'media/pipeline.cpp',
  'media/plugin.cpp',
  'media/scan.cpp',
  'media/sources.cpp',
  'media/throughput.cpp',
  'media/track_animation.cpp',
  'media/track_counter.cpp',
  'media/writer.cpp',
  'media/y4m.cpp',
  'meeting/room.cpp',
  'meeting/seating.cpp',
  'verbs/adapt.cpp',
  'verbs/compare.cpp',
  'verbs/convert.cpp',
  'verbs/decode.cpp',
  'verbs/deform.cpp',
  'verbs/encode.cpp',
  'verbs/info.cpp',
  'verbs/meet.cpp',
  'verbs/overlay.cpp',
  'verbs/say.cpp',
  'verbs/search.cpp',
  'verbs/tables.cpp',
)
psnr_lib = static_library('snhc-psnr', 'measure/psnr.cpp', include_directories: root_include)

command_uses = [glue_dep]
foreach name : ['CLI11', 'nlohmann_json', 'gstreamer-app-1.0', 'gstreamer-pbutils-1.0']
  command_uses += dependency(name, include_type: 'system')
endforeach

# The command finds the plugin from its own place, so that a prefix needs no environment variable.
plugins_from_bindir = run_command(
  'realpath', '--canonicalize-missing', '--no-symlinks',
  '--relative-to', get_option('prefix') / get_option('bindir'),
  get_option('prefix') / get_option('libdir') / 'gstreamer-1.0', check: true).stdout().strip()

# Nothing here is hot, and CLI11 and the JSON library are slow to optimise.
snhc_command = executable('snhc', command_sources,
  cpp_pch: '../pch/command.h',
  cpp_args: ['-DSNHC_VERSION="@0@"'.format(meson.project_version()),
             '-DSNHC_PLUGINS_FROM_BINDIR="@0@"'.format(plugins_from_bindir)],
  override_options: get_option('optimization') in ['2', '3'] ? ['optimization=1'] : [],
  link_with: psnr_lib, dependencies: command_uses, install: true)

executable('learn-segment-weights', 'learn_segment_weights.cpp', dependencies: codec_dep)
executable('codec-speed', 'codec_speed.cpp', dependencies: codec_dep)
executable('learn-level-weights', 'learn_level_weights.cpp', dependencies: codec_dep)
executable('learn-usual-links', 'learn_usual_links.cpp', dependencies: codec_dep)
executable('learn-universal-pca', 'learn_universal_pca.cpp', dependencies: codec_dep)
executable('builtin-views', 'builtin_views.cpp', dependencies: face_dep)
executable('face-template', 'face_template.cpp', dependencies: face_dep)
executable('lip-examples', 'lip_examples.cpp', dependencies: face_dep)
executable('viseme-lips', 'viseme_lips.cpp', dependencies: codec_dep)

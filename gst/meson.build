gst_version = '>= 1.20'
gst_dep = dependency('gstreamer-1.0', version: gst_version, include_type: 'system')
gst_base_dep = dependency('gstreamer-base-1.0', version: gst_version, include_type: 'system')
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_version, include_type: 'system')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: gst_version, include_type: 'system')
pixbuf_dep = dependency('gdk-pixbuf-2.0', include_type: 'system')

glue_sources = files(
  'glue/caps.cpp',
  'glue/element_info.cpp',
  'glue/face_buffer.cpp',
  'glue/filter.cpp',
  'glue/filter_element.cpp',
  'glue/guard.cpp',
  'glue/head_file.cpp',
  'glue/joining_filter.cpp',
  'glue/key_requests.cpp',
  'glue/layer_blend.cpp',
  'glue/object_masks.cpp',
  'glue/picture_file.cpp',
  'glue/render_filter.cpp',
  'glue/side_input.cpp',
  'glue/text_filter.cpp',
  'glue/text_type.cpp',
  'glue/upright_video.cpp',
  'glue/video_frame.cpp',
  'glue/video_negotiation.cpp',
  'glue/video_output.cpp',
)
glue_uses = [tracker_dep, gst_dep, gst_base_dep, gst_video_dep, pixbuf_dep]
glue_dep = declare_dependency(
  link_with: static_library('snhc-glue', glue_sources, cpp_pch: '../pch/elements.h',
                            dependencies: glue_uses, gnu_symbol_visibility: 'hidden'),
  dependencies: glue_uses)

origin = configuration_data()
origin.set_quoted('SNHC_PACKAGE_ORIGIN', get_option('package_origin'))
configure_file(output: 'package_origin.h', configuration: origin)

plugin_sources = files(
  'bare_face_stream.cpp',
  'bare_index.cpp',
  'bare_iso_output.cpp',
  'bare_iso_stream.cpp',
  'bare_mesh_stream.cpp',
  'face_outputs.cpp',
  'face_recall.cpp',
  'fapblendenc.cpp',
  'fapdec.cpp',
  'fapenc.cpp',
  'fapenc_bundles.cpp',
  'fapenc_head.cpp',
  'fapenc_properties.cpp',
  'fapoverlay.cpp',
  'faplipsync.cpp',
  'fapphodec.cpp',
  'faprender.cpp',
  'faptextdec.cpp',
  'faptextenc.cpp',
  'faptrack.cpp',
  'faptrack_calibration.cpp',
  'fapvideodec.cpp',
  'mesh2ddec.cpp',
  'mesh2denc.cpp',
  'mesh2doverlay.cpp',
  'mesh2drender.cpp',
  'mesh2dtextdec.cpp',
  'mesh2dtextenc.cpp',
  'mesh2dtrack.cpp',
  'mesh_recall.cpp',
  'mesh_tracking.cpp',
  'model_properties.cpp',
  'mono_audio.cpp',
  'plugin.cpp',
  'snhcparse.cpp',
  'stored_track.cpp',
  'track_recall.cpp',
  'unit_names.cpp',
)
plugin_link_args = ['-Wl,--version-script=' + meson.current_source_dir() / 'exports.map']
plugin = shared_library('gstsnhc', plugin_sources,
  link_args: plugin_link_args, link_depends: 'exports.map',
  cpp_pch: '../pch/elements.h',
  cpp_args: ['-DPACKAGE="@0@"'.format(meson.project_name()),
             '-DVERSION="@0@"'.format(meson.project_version())],
  dependencies: [glue_dep, gst_audio_dep],
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0')

plugin_dir = meson.current_build_dir()
plugin_env = environment()
plugin_env.prepend('GST_PLUGIN_PATH', plugin_dir)
meson.add_devenv(plugin_env)

espeak_dep = dependency('espeak-ng', required: get_option('speech'), include_type: 'system')
speech_targets = []
if espeak_dep.found()
  voice_dir = get_option('prefix') / get_option('libexecdir') / meson.project_name()
  voice_dir_from_plugins = run_command(
    'realpath', '--canonicalize-missing', '--no-symlinks',
    '--relative-to', get_option('prefix') / get_option('libdir') / 'gstreamer-1.0', voice_dir,
    check: true).stdout().strip()
  # Only this program links libespeak-ng. It exports a function that the library is to call.
  voice_program = executable('snhc-voice', 'speech/voice_main.cpp',
    include_directories: root_include, dependencies: espeak_dep, export_dynamic: true,
    install: true, install_dir: voice_dir)
  synthesiser_lib = static_library('snhc-synthesiser', 'speech/synthesiser.cpp',
    dependencies: face_dep, gnu_symbol_visibility: 'hidden')
  # A header, so that a new prefix recompiles one file.
  voice_location = configuration_data()
  voice_location.set_quoted('SNHC_LIBEXEC', voice_dir)
  configure_file(output: 'voice_location.h', configuration: voice_location)
  speech_sources = files(
    'speech/fapspeak.cpp',
    'speech/markup.cpp',
    'speech/plugin.cpp',
    'speech/speech_outputs.cpp',
    'speech/speech_properties.cpp',
    'speech/ticker.cpp',
  )
  speech_plugin = shared_library('gstsnhcspeech', speech_sources,
    link_args: plugin_link_args, link_depends: 'exports.map',
    cpp_pch: '../pch/elements.h',
    cpp_args: ['-DPACKAGE="@0@"'.format(meson.project_name()),
               '-DVERSION="@0@"'.format(meson.project_version()),
               '-DSNHC_LIBEXEC_FROM_PLUGINS="@0@"'.format(voice_dir_from_plugins)],
    link_with: synthesiser_lib,
    dependencies: glue_dep,
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: get_option('libdir') / 'gstreamer-1.0')
  speech_targets = [speech_plugin, voice_program]
endif

codec_sources = files(
  'bytes.cpp',
  'carriage.cpp',
  'channel_set.cpp',
  'error_weights.cpp',
  'face_decoder.cpp',
  'face_encoder.cpp',
  'face_envelope.cpp',
  'face_splitter.cpp',
  'fap_buffer.cpp',
  'fap_text_writer.cpp',
  'frame_encoder.cpp',
  'frame_model.cpp',
  'frame_outline.cpp',
  'integer_list.cpp',
  'level_model.cpp',
  'level_search.cpp',
  'motion_predictor.cpp',
  'picture.cpp',
  'still_image.cpp',
  'range_coder.cpp',
  'square_matrix.cpp',
)
codec_uses = [eigen_dep, dependency('aom'), dependency('dav1d'), dependency('zlib')]
codec_dep = declare_dependency(
  link_with: static_library('snhc-codec', codec_sources, include_directories: root_include,
                            dependencies: codec_uses, gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: codec_uses)

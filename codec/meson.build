codec_sources = files(
  'bytes.cpp',
  'carriage.cpp',
  'integer_list.cpp',
  'range_coder.cpp',
  'picture.cpp',
)
codec_uses = [eigen_dep]
codec_dep = declare_dependency(
  link_with: static_library('snhc-codec', codec_sources, include_directories: root_include,
                            dependencies: codec_uses, gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: codec_uses)

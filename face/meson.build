face_sources = files(
)
face_uses = [codec_dep, mesh2d_dep]
face_dep = declare_dependency(
  link_with: static_library('snhc-face', face_sources, include_directories: root_include,
                            dependencies: face_uses, gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: face_uses)

tracker_sources = files(
)
tracker_uses = [face_dep]
tracker_dep = declare_dependency(
  link_with: static_library('snhc-tracker', tracker_sources, include_directories: root_include,
                            dependencies: tracker_uses, gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: tracker_uses)

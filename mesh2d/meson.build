mesh2d_sources = files(
  'edge_graph.cpp',
  'hole_fill.cpp',
  'hull_triangles.cpp',
  'mesh_buffer.cpp',
  'mesh_check.cpp',
  'mesh_locator.cpp',
  'mesh_painter.cpp',
  'mesh_text_reader.cpp',
  'mesh_text_writer.cpp',
  'polygon.cpp',
  'resample.cpp',
  'shading.cpp',
  'silhouette.cpp',
  'texture.cpp',
  'traversal.cpp',
  'triangulation.cpp',
  'visibility.cpp',
)
mesh2d_uses = [codec_dep]
mesh2d_dep = declare_dependency(
  link_with: static_library('snhc-mesh2d', mesh2d_sources, include_directories: root_include,
                            dependencies: [mesh2d_uses, json_dep],
                            gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: mesh2d_uses)

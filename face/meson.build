model_name = 'face_mesh_solution_packed_assets.data'
model_sha256 = 'dbe5905c582c0462cdaea17e7e6ecea92edaa8cccc515c5e2e7291f2cbb5fb99'
model_dir = get_option('prefix') / get_option('datadir') / meson.project_name()
if get_option('landmark_model') != ''
  fs = import('fs')
  model_source = meson.project_source_root() / get_option('landmark_model')
  if not fs.is_file(model_source)
    error('landmark_model: there is no file', model_source)
  elif fs.hash(model_source, 'sha256') != model_sha256
    error('landmark_model:', model_source, 'is not', model_name, 'with sha256', model_sha256)
  endif
  # An uninstalled build finds this copy by itself.
  configure_file(input: model_source, output: model_name, install_dir: model_dir,
                 command: ['cp', '-f', '@INPUT@', '@OUTPUT@'])
endif
model_location = configuration_data()
model_location.set_quoted('SNHC_MODEL_DIR', model_dir)
model_location.set_quoted('SNHC_MODEL_NAME', model_name)
configure_file(output: 'model_location.h', configuration: model_location)

face_sources = files(
  'adaptation.cpp',
  'adapted_parts.cpp',
  'atlas.cpp',
  'auto_rig.cpp',
  'backdrop.cpp',
  'bare_face.cpp',
  'bezier_volumes.cpp',
  'blend_shapes.cpp',
  'builtin_head.cpp',
  'builtin_texture.cpp',
  'canonical_face.cpp',
  'edge_middles.cpp',
  'eyeball.cpp',
  'face_definition.cpp',
  'face_renderer.cpp',
  'face_shape.cpp',
  'feature_mesh.cpp',
  'figure.cpp',
  'figure_atlas.cpp',
  'figure_cutting.cpp',
  'figure_openings.cpp',
  'figure_pieces.cpp',
  'figure_winding.cpp',
  'flattening.cpp',
  'face_wireframe.cpp',
  'formats/glb_writer.cpp',
  'formats/gltf_builder.cpp',
  'formats/gltf_extras.cpp',
  'formats/gltf_file.cpp',
  'formats/gltf_reader.cpp',
  'formats/json_field.cpp',
  'formats/model_folder.cpp',
  'formats/model_text.cpp',
  'formats/mtl_reader.cpp',
  'formats/obj_reader.cpp',
  'formats/obj_writer.cpp',
  'formats/ply_file.cpp',
  'formats/ply_reader.cpp',
  'formats/png_writer.cpp',
  'formats/polygons.cpp',
  'formats/vrml_file.cpp',
  'formats/vrml_reader.cpp',
  'formats/xface_reader.cpp',
  'formats/xml_file.cpp',
  'geometry_code.cpp',
  'flattening.cpp',
  'head.cpp',
  'head_charts.cpp',
  'head_animation.cpp',
  'head_as_model.cpp',
  'head_painter.cpp',
  'inner_texture.cpp',
  'lamp.cpp',
  'least_squares.cpp',
  'mesh_links.cpp',
  'model_file.cpp',
  'model_reader.cpp',
  'model_writer.cpp',
  'model_view.cpp',
  'mouth_parts.cpp',
  'neutral_face.cpp',
  'own_rig.cpp',
  'portrait.cpp',
  'portrait_head.cpp',
  'portrait_stage.cpp',
  'portrait_view.cpp',
  'pose.cpp',
  'posing.cpp',
  'puppet.cpp',
  'rbf.cpp',
  'rig.cpp',
  'scan_fit.cpp',
  'scan_texture.cpp',
  'skin_rig.cpp',
  'skin_transfer.cpp',
  'stock_units.cpp',
  'spline_surface.cpp',
  'stage.cpp',
  'stock_units.cpp',
  'subdivision.cpp',
  'surface_search.cpp',
  'surround.cpp',
  'texel_code.cpp',
  'unit_text.cpp',
  'volume_lattice.cpp',
  'volume_rig.cpp',
  'whole_head_code.cpp',
)
face_uses = [codec_dep, json_dep, mesh2d_dep, dependency('dl'), dependency('zlib'),
             dependency('expat'), dependency('libpng', include_type: 'system')]
face_dep = declare_dependency(
  link_with: static_library('snhc-face', face_sources, include_directories: root_include,
                            dependencies: face_uses, gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: face_uses)

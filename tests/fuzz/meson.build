# See docs/fuzzing.md. clang builds the parsers and the drawing of what they give, with sanitizers.
# Each list is one unit, so that headers are read once. All else comes from the ordinary libraries.
fuzz_units = {
  'streams': {'codec': [
    'bundle', 'bytes', 'carriage', 'channel_set', 'face_decoder', 'face_envelope', 'face_setup',
    'face_splitter', 'fap_buffer', 'fap_completion', 'fit_bytes', 'fit_table', 'frame_coding',
    'frame_model', 'frame_outline', 'integer_list', 'iso_arithmetic', 'iso_bits', 'iso_decoder',
    'iso_fields', 'iso_headers', 'iso_sample', 'iso_splitter', 'iso_values', 'key_place',
    'level_model', 'loose_head', 'motion_predictor', 'pca_basis', 'range_coder', 'retouch_model',
    'segment_basis', 'segment_levels', 'segment_model', 'segment_packets', 'still_image',
    'track_decoder']},
  'meshes': {'mesh2d': [
    'canvas', 'dab_basis', 'edge_graph', 'hull_triangles', 'iso_mesh_codes', 'iso_mesh_plane',
    'iso_mesh_stream', 'key_code', 'mesh_buffer', 'mesh_check', 'mesh_decoder', 'mesh_locator',
    'mesh_model', 'mesh_painter', 'mesh_renderer', 'mesh_samples', 'mesh_warp', 'motion_model',
    'move_patch', 'polygon', 'resample', 'rounding', 'shading', 'sheer_painter', 'silhouette',
    'stroke_model', 'texture', 'texture_code', 'traversal', 'triangulation', 'visibility',
    'wireframe']},
  'texts': {
    'codec': ['fap_text_classic', 'fap_text_csv', 'fap_text_fields', 'fap_text_jsonl',
              'fap_text_reader', 'fit_formula', 'fit_text', 'frame_rate_guess', 'text_lines'],
    'mesh2d': ['mesh_text_reader'],
    'face/formats': ['json_field'],
    'face/speech': ['pho_text', 'phoneme', 'script', 'word_times'],
    'tracker': ['region', 'tflite_model']},
  'models': {
    'face/formats': ['gltf_extras', 'gltf_file', 'gltf_reader', 'model_folder', 'model_text',
                     'mtl_reader', 'obj_reader', 'ply_file', 'ply_reader', 'polygons', 'vrml_file',
                     'vrml_reader', 'xface_reader', 'xml_file']},
  'heads': {
    'face': ['backdrop', 'canonical_face', 'face_definition', 'geometry_code', 'point_definition',
             'portrait', 'portrait_view', 'texel_code', 'unit_text', 'whole_head_code'],
    'tracker': ['definition_file']},
  'targets': {'tests/fuzz': [
    'face_targets', 'head_targets', 'main', 'mesh_targets', 'model_targets', 'text_targets']},
}
fuzz_targets = ['face', 'iso-face', 'mesh', 'iso-mesh', 'head', 'retouch', 'fap-text', 'fit', 'fdp',
                'vrml', 'pho', 'bookmarks', 'landmark-model', 'models', 'others']

executable('make-seeds', 'make_seeds.cpp', override_options: test_options, build_by_default: false,
           cpp_args: '-DSNHC_TEST_DATA="@0@/../face/data"'.format(meson.current_source_dir()),
           cpp_pch: '../../pch/geometry.h', dependencies: tracker_dep)

clang = find_program('clang++-14', 'clang++', required: false)
has_libfuzzer = false
if clang.found()
  runtime = run_command(clang, '-print-file-name=libclang_rt.fuzzer-@0@.a'.format(host_machine.cpu()),
                        check: false)
  has_libfuzzer = import('fs').is_file(runtime.stdout().strip())
endif
# A sanitizer of gcc's in the libraries would clash with clang's.
if not has_libfuzzer or get_option('b_sanitize') != 'none'
  test('fuzz', find_program('sh'),
       args: ['-c', 'echo "needs clang with libFuzzer, and b_sanitize=none"; exit 77'])
  subdir_done()
endif

sanitizers = ['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all',
              '-fno-sanitize=vptr,function']
fuzz_flags = [
  '-std=c++20', '-O1', '-gline-tables-only', '-w', '-ffp-contract=off', '-D_GLIBCXX_ASSERTIONS',
  '-DEIGEN_NO_DEBUG', '-I@SOURCE_ROOT@', '-I.',
  '-isystem', eigen_dep.get_variable(pkgconfig: 'prefix') / 'include/eigen3',
]
ccache = find_program('ccache', required: false)
fuzz_objects = []
foreach unit, folders : fuzz_units
  includes = []
  foreach folder, names : folders
    foreach name : names
      includes += '#include "@0@/@1@.cpp"'.format(folder, name)
    endforeach
  endforeach
  source = configure_file(input: 'unit.cpp.in', output: unit + '.cpp',
                          configuration: {'includes': '\n'.join(includes)})
  fuzz_objects += custom_target(
    input: source, output: unit + '.o', depfile: unit + '.d',
    command: [ccache.found() ? ccache : [], clang, fuzz_flags, sanitizers,
              '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'])
endforeach
fuzzer = custom_target(
  input: [fuzz_objects, tracker_library, face_library, mesh2d_library, codec_library],
  output: 'snhc-fuzz', build_by_default: true,
  command: [clang, sanitizers, '@INPUT@', '-o', '@OUTPUT@',
            '-laom', '-ldav1d', '-lexpat', '-lpng', '-lz', '-lflatbuffers'])

foreach target : fuzz_targets
  corpus = meson.current_source_dir() / 'corpus' / target
  test('fuzz-' + target, find_program('env'), timeout: 300,
       args: [fuzzer, '--target=' + target, '--seeds=' + corpus, '-runs=0', '-malloc_limit_mb=256',
              corpus])
endforeach

tracker_sources = files(
  'attention_ops.cpp',
  'crop_sampler.cpp',
  'face_detector.cpp',
  'landmark_tracker.cpp',
  'mesh_net.cpp',
  'net_runner.cpp',
  'tflite_model.cpp',
)
tracker_uses = [
  face_dep,
  dependency('flatbuffers', include_type: 'system'),
  cpp.find_library('XNNPACK', has_headers: 'xnnpack.h'),
  cpp.find_library('pthreadpool', has_headers: 'pthreadpool.h'),
]
tracker_dep = declare_dependency(
  link_with: static_library('snhc-tracker', tracker_sources, include_directories: root_include,
                            dependencies: tracker_uses, gnu_symbol_visibility: 'hidden'),
  include_directories: root_include,
  dependencies: tracker_uses)

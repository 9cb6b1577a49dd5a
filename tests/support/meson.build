sample_movie = '/usr/share/forensics-samples/original-files/movie2/movie-hello.mp4'
sample_launcher = find_program('gst-launch-1.0', required: false)
sample_pipeline = [
  'filesrc', 'location=' + sample_movie, '!', 'decodebin', '!', 'videoconvert', '!',
  'videocrop', 'left=120', 'top=90', 'right=-1', 'bottom=-1', '!',
  'video/x-raw,format=I420,width=240,height=180', '!',
]

sample_clip = []
sample_clip_path = ''
if sample_launcher.found() and run_command(sample_launcher, '-q', sample_pipeline, 'fakesink',
                                           'num-buffers=1', check: false).returncode() == 0
  sample_clip = custom_target(
    output: 'sample_clip.i420',
    command: [sample_launcher, '-q', sample_pipeline, 'filesink', 'location=@OUTPUT@'])
  sample_clip_path = sample_clip.full_path()
endif

test_support_dep = declare_dependency(
  link_with: static_library('snhc-test-support', 'sample_clip.cpp',
                            cpp_args: '-DSNHC_SAMPLE_CLIP="@0@"'.format(sample_clip_path),
                            dependencies: [face_dep, gtest_dep]),
  sources: sample_clip,
  dependencies: [face_dep, gtest_dep])

# For scripts/check_threads.py.
shared_module('visible-locks', 'visible_locks.cpp', build_by_default: false,
              dependencies: dependency('glib-2.0', include_type: 'system'))

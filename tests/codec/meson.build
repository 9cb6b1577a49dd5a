codec_test_sources = files(
  'bytes_test.cpp',
  'carriage_test.cpp',
  'face_coding_test.cpp',
  'face_format_test.cpp',
  'face_splitter_test.cpp',
  'face_stream_test.cpp',
  'fap_buffer_test.cpp',
  'fap_table_test.cpp',
  'fap_text_writer_test.cpp',
  'integer_list_test.cpp',
  'range_coder_test.cpp',
  'still_image_test.cpp',
)
test('codec', executable('codec-tests', codec_test_sources, override_options: test_options,
                         dependencies: [codec_dep, gtest_dep]),
     protocol: 'gtest', timeout: 300)

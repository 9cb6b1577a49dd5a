install_headers('snhc.h')
import('pkgconfig').generate(
  name: 'snhc',
  description: 'The layout of the buffers of the snhc GStreamer plugin',
  subdirs: '.',
  install_dir: get_option('datadir') / 'pkgconfig')

# For the compiler's warnings and the lint. The tests build it again, against an installed tree.
add_languages('c', native: false)
executable('read-track', 'read_track.c', include_directories: '../include', dependencies: gst_dep)

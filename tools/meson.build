
executable('learn-level-weights', 'learn_level_weights.cpp', dependencies: codec_dep)

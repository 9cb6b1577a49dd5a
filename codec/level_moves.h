#pragma once

#include <cstddef>
#include <vector>

#include "codec/level_search.h"

namespace snhc {

/// A level that is not 0, on a path of a search. Paths share their earlier moves.
struct LevelMove {
  std::size_t channel;
  int level;
  int previous;  ///< an index among the search's moves, or -1
};

/// Spells out each path, which has a `cost`, its `bits` and the index of its `last_move`.
template <class Path>
std::vector<LevelChoice> choices_of(const std::vector<Path>& paths,
                                    const std::vector<LevelMove>& moves, std::size_t channels) {
  std::vector<LevelChoice> choices;
  for (const Path& path : paths) {
    std::vector<Level> levels(channels);
    for (int move = path.last_move; move >= 0; move = moves[move].previous) {
      levels[moves[move].channel] = moves[move].level;
    }
    choices.push_back({std::move(levels), path.cost - path.bits, path.bits});
  }
  return choices;
}

}  // namespace snhc

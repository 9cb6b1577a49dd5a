#pragma once

#include <cstdint>

namespace snhc {

/// How far `channel` usually moves, in 65536ths of its unit, for one unit by which `source` moves
/// on its own. Learned from the tracker's output; 0 unless `source` is coded first.
std::int32_t usual_link(int source, int channel);

}  // namespace snhc

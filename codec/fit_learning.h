#pragma once

#include <span>

#include "codec/fit_table.h"

namespace snhc {

/// Finds the FAPs of a track that follow from others about as exactly as `quant` would code them:
/// never more than a step off, before the others' own coding errors.
FitTable learn_fit(std::span<const FapFrame> frames, int quant);

}  // namespace snhc
